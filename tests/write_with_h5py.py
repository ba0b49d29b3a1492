"""What a CGNS file states is applied, or refused by name: python tests/write_with_h5py.py FAVRE."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

STREAM = '[freestream]\nmach = 2.0\nunit_reynolds = 2e3\n[turbulence]\nmodel = "laminar"\n'
X, Y = np.meshgrid(np.linspace(0, 2, 9), 1 + np.linspace(0, 1, 7) ** 2)
SIDES = {
    "BCWallViscous": [[1, 1], [9, 1]],
    "BCOutflow": [[9, 1], [9, 7]],
    "BCFarfield": [[1, 7], [9, 7]],
    "BCInflowSupersonic": [[1, 1], [1, 7]],
}
WALL = "Base/Zone/ZoneBC/BCWallViscous"


def node(parent, name, label, data=None):
    group = parent.create_group(name)
    if isinstance(data, str):
        data = np.frombuffer(data.encode(), "i1")
    kind = "MT" if data is None else {"int8": "C1", "int64": "I8", "float64": "R8"}[np.asarray(data).dtype.name]
    group.attrs.update(name=np.bytes_(name), label=np.bytes_(label), type=np.bytes_(kind))
    if data is not None:
        group[" data"] = np.asarray(data)
    return group


def replace(file, path, label, data):
    del file[path]
    parent, name = path.rsplit("/", 1)
    return node(file[parent], name, label, data)


def write_plain(file, name="Base"):
    zone = node(node(file, name, "CGNSBase_t", [2, 2]), "Zone", "Zone_t", [[9, 7], [8, 6], [0, 0]])
    grid, sides = node(zone, "GridCoordinates", "GridCoordinates_t"), node(zone, "ZoneBC", "ZoneBC_t")
    for axis, values in zip("XY", (X, Y), strict=True):
        node(grid, f"Coordinate{axis}", "DataArray_t", values)
    for kind, corners in SIDES.items():
        node(node(sides, kind, "BC_t", kind), "PointRange", "IndexRange_t", corners)


def change_coordinates(file, change):
    for axis, values in zip("XY", (X, Y), strict=True):
        replace(file, f"Base/Zone/GridCoordinates/Coordinate{axis}", "DataArray_t", change(values))


def in_millimetres(file):
    units = "".join(unit.ljust(32) for unit in ("Kilogram", "Millimeter", "Second", "Celsius", "Degree"))
    node(file["Base"], "DimensionalUnits", "DimensionalUnits_t", units)
    change_coordinates(file, lambda values: 1000 * values)


def with_rind(file):
    node(file["Base/Zone/GridCoordinates"], "Rind", "Rind_t", [1, 1, 1, 1])
    change_coordinates(file, lambda values: np.pad(values, 1))


def by_edges(file):
    node(file[WALL], "GridLocation", "GridLocation_t", "EdgeCenter")
    replace(file, f"{WALL}/PointRange", "IndexRange_t", [[1, 1], [8, 1]])


def by_list(file):
    del file[f"{WALL}/PointRange"]
    node(file[WALL], "PointList", "IndexArray_t", [[i, 1] for i in range(9, 0, -1)])


def about(axis):
    def change(file):
        axisymmetry = node(file["Base"], "Axisymmetry", "Axisymmetry_t")
        node(axisymmetry, "AxisymmetryReferencePoint", "DataArray_t", [0.0, 0.0])
        node(axisymmetry, "AxisymmetryAxisVector", "DataArray_t", axis)

    return change


def on_wall(name, value):
    def change(file):
        in_millimetres(file)
        values = node(node(file[WALL], "Set", "BCDataSet_t", "BCWallViscous"), "DirichletData", "BCData_t")
        node(values, name, "DataArray_t", [value])

    return change


def with_link(file):
    node(file["Base"], "Wake", "").attrs["type"] = np.bytes_("LK")


def isothermal(file):
    node(replace(file, WALL, "BC_t", "BCWallViscousIsothermal"), "PointRange", "IndexRange_t", SIDES["BCWallViscous"])


def run(folder, change, *settings):
    with h5py.File(folder / "grid.cgns", "w", track_order=True) as file:
        write_plain(file)
        change(file)
    (folder / "case.toml").write_text(f'[mesh]\nfile = "grid.cgns"\n{STREAM}')
    command = [sys.argv[1], "run", folder / "case.toml", "--json", "--force", "--out", folder / "out"]
    return subprocess.run(command + [f"--set={s}" for s in settings], check=False, capture_output=True, text=True)


def drag(folder, change, *settings):
    done = run(folder, change, *settings)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["results"]["drag_coefficient"]


def main(folder):
    for change, settings in [
        (in_millimetres, []),
        (with_rind, []),
        (by_edges, []),
        (by_list, []),
        (about([1.0, 0.0]), ["mesh.axisymmetric=true"]),
        (on_wall("Temperature", -173.15), ["freestream.wall_temperature=100"]),
    ]:
        assert np.isclose(drag(folder, change), drag(folder, lambda _: None, *settings), rtol=1e-7), change
    for change, cause in [
        (about([0.0, 1.0]), "Axisymmetry"),
        (on_wall("VelocityX", 5.0), "VelocityX"),
        (with_link, "Wake"),
        (isothermal, "isothermal"),
        (lambda file: write_plain(file, "Upstream"), "Upstream"),
        (lambda file: node(file["Base"], "Spin", "RotatingCoordinates_t"), "rotating"),
    ]:
        assert cause in run(folder, change).stderr, cause
    assert "own unit" in run(folder, in_millimetres, "mesh.scale=0.0254").stderr
    print("CGNS units, axes, boundaries and values are applied or refused")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
