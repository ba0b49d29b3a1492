"""Fills the tables of validation.md from the validation.json files that are named on the command line.

A table stands under a comment that names its suite and the start of its title, and may list the rows to keep:
<!-- dns: Error of C_f | rms, worst -->
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

PAGE = Path(__file__).with_name("validation.md")
TABLE = re.compile(r"^(<!-- ([\w-]+): (.+?)(?: \| (.+))? -->\n\n)(?:\|.*\n)*", re.MULTILINE)


def checks(suite: dict[str, Any]) -> dict[str, Any]:
    rows = [[check["what"], f"{check['value']:.3g}", f"{check['limit']:g}"] for check in suite["checks"]]
    return {"title": "Checks", "header": ["check", "value", "limit"], "rows": rows}


def markdown(header: list[str], rows: list[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.strip() for cell in row) + " |\n" for row in [header, *rows]]
    return lines[0] + "|---" * len(header) + "|\n" + "".join(lines[1:])


def main(paths: list[str]) -> None:
    suites = {suite["name"]: suite for path in paths for suite in json.loads(Path(path).read_bytes())["suites"]}

    def fill(found: re.Match[str]) -> str:
        comment, name, title, kept = found.groups()
        if name not in suites:
            return found[0]
        table = next(t for t in [*suites[name]["tables"], checks(suites[name])] if t["title"].startswith(title))
        rows = [row for row in table["rows"] if not kept or any(word in row[0] for word in kept.split(", "))]
        return comment + markdown(table["header"], rows)

    PAGE.write_text(TABLE.sub(fill, PAGE.read_text("utf-8")), "utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
