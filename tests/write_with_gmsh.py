"""One grid, written by Gmsh, meshio and the CGNS tools, gives one answer: python tests/write_with_gmsh.py FAVRE."""

import gzip
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

import gmsh
import meshio
import numpy as np

STREAM = """
[freestream]
mach = 2.0
unit_reynolds = 2e3
[turbulence]
model = "laminar"
"""
SIDES = [("imin", "inflow"), ("imax", "outflow"), ("jmin", "wall"), ("jmax", "far-field")]
FACES = "".join(f'[[boundary]]\nface = "{face}"\ntype = "{kind}"\n' for face, kind in SIDES)
COLUMNS, ROWS = 9, 13


def make_ramp(recombined=True):
    """Two patches, the second with its corners in the other sense."""
    gmsh.clear()
    geo = gmsh.model.geo
    for x, y in [(0, 0), (1, 0), (2, 0.2), (2, 1.2), (1, 1), (0, 1)]:
        geo.addPoint(x, y, 0)
    for number, ends in enumerate([(1, 2), (2, 3), (3, 4), (4, 5), (5, 6), (1, 6), (2, 5)], 1):
        geo.addLine(*ends)
        geo.mesh.setTransfiniteCurve(number, *((ROWS, "Progression", 1.3) if number in (3, 6, 7) else (COLUMNS,)))
    for loop in ([1, 7, 5, -6], [7, -4, -3, -2]):
        surface = geo.addPlaneSurface([geo.addCurveLoop(loop)])
        geo.mesh.setTransfiniteSurface(surface)
        if recombined:
            geo.mesh.setRecombine(2, surface)
    geo.synchronize()
    for name, curves in {"wall": [1, 2], "outflow": [3], "farfield": [4, 5], "inflow": [6]}.items():
        gmsh.model.addPhysicalGroup(1, curves, name=name)
    gmsh.model.addPhysicalGroup(2, [1, 2], name="air")
    gmsh.model.mesh.generate(2)


def by_gmsh(folder):
    for version in (2.2, 4.1):
        for binary in (0, 1):
            gmsh.option.setNumber("Mesh.MshFileVersion", version)
            gmsh.option.setNumber("Mesh.Binary", binary)
            gmsh.write(str(folder / f"gmsh-{version}-{binary}.msh"))
    gmsh.write(str(folder / "gmsh.su2"))
    gmsh.write(str(folder / "gmsh.cgns"))
    return sorted(folder.glob("gmsh*"))


def shuffled(mesh, random):
    """Points and cells in any order, each cell from any corner."""
    order = random.permutation(len(mesh.points))
    cells, tags = [], []
    for kind, corners in mesh.cells_dict.items():
        rows = random.permutation(len(corners))
        renumbered = np.argsort(order)[corners[rows]]
        cells.append((kind, np.array([np.roll(cell, random.integers(4)) for cell in renumbered])))
        tags.append(mesh.cell_data_dict["gmsh:physical"][kind][rows])
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    return meshio.Mesh(mesh.points[order], cells, cell_data=data, field_data=mesh.field_data)


def by_meshio(folder, mesh):
    random = np.random.default_rng(1991)
    for binary in (False, True):
        path = folder / f"shuffled-{binary}.msh"
        meshio.write(path, shuffled(mesh, random), "gmsh22", binary=binary)
        yield path
        gmsh.open(str(path))
        for ending in (".su2", ".cgns", ".4.msh"):
            gmsh.write(str(path.with_suffix(ending)))
            yield path.with_suffix(ending)


def structured(folder, points):
    ordered = points[np.lexsort((points[:, 1], points[:, 0].round(6)))].reshape(-1, ROWS, 3).transpose(2, 1, 0)
    planes = np.stack([ordered, ordered + np.array([0, 0, 1.0])[:, None, None]], axis=1)
    text = f"1\n{2 * COLUMNS - 1} {ROWS} 2\n" + "\n".join(map(repr, planes.ravel().tolist())) + "\n"
    (folder / "grid.xyz").write_text(text)
    (folder / "padded.gz").write_bytes(gzip.compress(text.encode()) + bytes(512))
    for line in (
        "plot3d_to_cgns -f -d grid.xyz any.cgns",
        "cgnsconvert -f -a any.cgns adf.cgns",
        "cgnsconvert -f -h any.cgns structured.cgns",
        "cgns_to_tecplot -a structured.cgns tecplot.dat",
    ):
        subprocess.run(line.split(), cwd=folder, check=True, capture_output=True)
    return [folder / name for name in ("grid.xyz", "padded.gz", "structured.cgns", "tecplot.dat")]


def run(grid, boundaries=""):
    case = grid.with_name(grid.name + ".toml")
    case.write_text(f'[mesh]\nfile = "{grid.name}"\n{STREAM}{boundaries}')
    command = [sys.argv[1], "run", case, "--json", "--force", "--out", grid.with_name(grid.name + "-out")]
    return subprocess.run(command, check=False, capture_output=True, text=True)


def forces(grid, boundaries=""):
    done = run(grid, boundaries)
    assert done.returncode == 0, f"{grid.name}: {done.stderr}"
    results = json.loads(done.stdout)["results"]
    return [results[key] for key in ("drag_coefficient", "friction_drag_coefficient", "lift_coefficient")]


def main(folder):
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    make_ramp()
    named = by_gmsh(folder)
    mesh = meshio.read(folder / "gmsh-2.2-0.msh", "gmsh")
    named += by_meshio(folder, mesh)
    answers = {grid.name: forces(grid) for grid in named}
    answers |= {grid.name: forces(grid, FACES) for grid in structured(folder, mesh.points)}
    for name, found in answers.items():
        assert all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(found, answers["grid.xyz"], strict=True)), name
    print(f"{len(answers)} files give the same forces")

    make_ramp()
    gmsh.model.addPhysicalGroup(1, [1, 2, 3, 4, 5, 6], name="all")
    gmsh.model.mesh.setOrder(2)
    gmsh.option.setNumber("Mesh.SaveParametric", 1)
    for grid in by_gmsh(folder):
        if grid.suffix == ".msh":
            assert np.allclose(forces(grid), answers["grid.xyz"], rtol=1e-6, atol=0), grid.name
    gmsh.option.setNumber("Mesh.SaveAll", 1)
    by_gmsh(folder)
    assert "SaveAll" in run(folder / "gmsh-2.2-0.msh").stderr

    make_ramp(recombined=False)
    drags = []
    for order in (1, 2):
        gmsh.model.mesh.setOrder(order)
        for name in ("triangles.msh", "triangles.cgns", "triangles.su2")[: 4 - order]:
            gmsh.write(str(folder / name))
            drags.append(forces(folder / name)[0])
    assert np.allclose(drags, drags[0], rtol=1e-6) and math.isclose(drags[0], answers["grid.xyz"][0], rel_tol=0.05)
    assert "cgnsconvert -h" in run(folder / "adf.cgns").stderr


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
