//! Formats that are not read, and how to get one that is.

use crate::grid::GridError;

pub const FROM_FLUENT: &str = "export the mesh from Fluent or its mesher as CGNS";
pub const RUN_BLOCK_MESH: &str = "run `blockMesh`, and give the case's folder";
const BY_MESHIO: &str = "convert it to Gmsh's format, as with `meshio convert -o gmsh22`";
const BY_GMSH: &str =
    "give its outline as `points`, or mesh it in Gmsh, as with `gmsh -2`, and give the .msh file";

/// The marks of which one stands near a file's start, what it is, and the remedy. A mark with `\n` starts a line.
const FORMATS: [(&[&str], &str, &str); 10] = [
    (&["\n(0 \"", "\n(0\"", "\n(1 \"", "\n(2 2)", "\n(2 3)", "\n(10 (0"], "a Fluent mesh", FROM_FLUENT),
    (&[" blockMeshDict;", "\tblockMeshDict;"], "a blockMeshDict", RUN_BLOCK_MESH),
    (&["\nFoamFile", "| OpenFOAM:"], "one file of an OpenFOAM case", "give the case's folder"),
    (&["\n# vtk DataFile", "<VTKFile"], "a VTK file", BY_MESHIO),
    (&["** GAMBIT NEUTRAL FILE"], "a Gambit neutral file", "open it in Gmsh, and save it as .msh"),
    (&["\n*Heading", "\n*HEADING", "\n*Node", "\n*NODE"], "an Abaqus file", BY_MESHIO),
    (&["\nBEGIN BULK", "\nGRID  ", "\nGRID*", "\nGRID,"], "a Nastran file", BY_MESHIO),
    (&["\nCDF\x01", "\nCDF\x02"], "an Exodus or NetCDF file", BY_MESHIO),
    (&["\nsolid ", "\nISO-10303"], "a geometry, and no mesh", BY_GMSH),
    (&["\nPoint(", "\nSetFactory("], "a Gmsh geometry, and no mesh", BY_GMSH),
];

pub fn refusal(bytes: &[u8]) -> Option<GridError> {
    let head = format!("\n{}", String::from_utf8_lossy(&bytes[..bytes.len().min(1500)]));
    let (_, name, remedy) =
        FORMATS.iter().find(|(marks, ..)| marks.iter().any(|mark| head.contains(mark)))?;
    Some(GridError(format!("this is {name}, which favre does not read; {remedy}")))
}
