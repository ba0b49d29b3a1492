"""Runs the commands of the README and of the manual's walks: python tests/follow_the_manual.py.

It needs cargo, and the package `favre` in this Python's environment.
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
# .ci/run runs these itself.
ELSEWHERE = ("cargo test", "pip install")
BLOCK = re.compile(r"(?:as `(?P<file>[\w.]+)`:\n\n)?```(?P<language>\w+)\n(?P<text>.*?)```", re.DOTALL)


def follow(page, folder, environment):
    for block in BLOCK.finditer((ROOT / page).read_text()):
        if block["file"]:
            (folder / block["file"]).write_text(block["text"])
        elif block["language"] == "python":
            subprocess.run([sys.executable, "-c", block["text"]], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        elif block["language"] == "sh":
            for line in block["text"].replace("\\\n", " ").splitlines():
                if not line.startswith(ELSEWHERE):
                    where = ROOT if line.startswith("cargo") else folder
                    done = subprocess.run(
                        line, shell=True, cwd=where, env=environment, capture_output=True, check=False
                    )
                    assert done.returncode == 0, f"{page}: {line}\n{done.stderr.decode()[-2000:]}"


def main(folder):
    path = os.pathsep.join([str(folder / "bin"), str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"CARGO_INSTALL_ROOT": str(folder), "PATH": path}
    for page in ["README.md", "docs/tutorial.md", "docs/python.md"]:
        follow(page, folder, environment)
    assert (folder / "bin/favre").exists()
    rows = [line.split(",") for line in (folder / "ramp/figures/pressure-along-the-wall.csv").read_text().splitlines()]
    last = {name: float(pressure) for name, _, pressure in rows[1:]}
    assert all(abs(last[run] / last["theory"] - 1) < 0.03 for run in ["stress", "sa"]), last
    print("The manual's commands run")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
