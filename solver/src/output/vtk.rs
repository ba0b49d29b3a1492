//! The field as VTK XML files, with the values in the cells.

use crate::error::Error;
use crate::solution::tables::cell_columns;
use favre_scheme::field::Field;
use vtkio::model::{Attribute, Attributes, ByteOrder, DataSet, Extent, StructuredGridPiece, Version, Vtk};

/// In VTK's order for a symmetric tensor: xx, yy, zz, xy, yz, xz.
fn tensor([xx, yy, zz, xy]: [f64; 4]) -> [f64; 6] {
    [xx, yy, zz, xy, 0.0, 0.0]
}

fn anisotropy(stress: [f64; 4]) -> [f64; 4] {
    let trace = stress[0] + stress[1] + stress[2];
    std::array::from_fn(|n| if trace == 0.0 { 0.0 } else { stress[n] / trace - f64::from(n < 3) / 3.0 })
}

/// A `.vts` file for each block, and a `.vtm` file if there are several.
pub fn files(field: &Field) -> Result<super::Files, Error> {
    let blocks = field.mesh.grid.blocks.len();
    if blocks == 1 {
        return Ok(vec![("flow.vts".into(), structured_grid(field, 0)?)]);
    }
    let block = |number| Ok((block_file(number), structured_grid(field, number)?));
    (0..blocks).map(block).chain([Ok(("flow.vtm".into(), multi_block(blocks).into()))]).collect()
}

fn structured_grid(field: &Field, number: usize) -> Result<Vec<u8>, Error> {
    let (block, cells) = (&field.mesh.grid.blocks[number], field.mesh.cells_of(number).collect::<Vec<_>>());
    let states = || cells.iter().map(|&cell| field.reported(cell));
    let array = |name: &str, components: u32, values: Vec<f64>| {
        Attribute::generic(name, components).with_data(values)
    };
    let mut arrays = vec![
        array(
            "velocity",
            3,
            states().flat_map(|state| [state.velocity[0], state.velocity[1], 0.0]).collect(),
        ),
        array("reynolds_stress", 6, states().flat_map(|state| tensor(state.stress)).collect()),
        array("anisotropy", 6, states().flat_map(|state| tensor(anisotropy(state.stress))).collect()),
    ];
    let is_scalar = |name: &str| !["x", "y", "u", "v", "r11", "r22", "r33", "r12"].contains(&name);
    let scalars = cell_columns(field, &cells).into_iter().filter(|(name, _)| is_scalar(name));
    arrays.extend(scalars.map(|(name, values)| array(name, 1, values)));
    let [ni, nj] = block.cells().map(|count| count as i32);
    let piece = StructuredGridPiece {
        // With `Extent::Dims`, vtkio writes a file that VTK cannot read.
        extent: Extent::Ranges([0..=ni, 0..=nj, 0..=0]),
        points: block.points.iter().flat_map(|&[x, y]| [x, y, 0.0]).collect::<Vec<f64>>().into(),
        data: Attributes { point: Vec::new(), cell: arrays },
    };
    let vtk = Vtk {
        version: Version::new_xml(1, 0),
        title: String::new(),
        byte_order: ByteOrder::LittleEndian,
        file_path: None,
        data: DataSet::inline(piece),
    };
    let mut bytes = Vec::new();
    vtk.write_xml(&mut bytes)
        .map_err(|error| Error::input(format!("cannot encode the VTK file: {error}")))?;
    Ok(bytes)
}

fn block_file(number: usize) -> String {
    format!("flow-{}.vts", number + 1)
}

/// The contents of a `.vtm` file that gathers the blocks' files.
fn multi_block(blocks: usize) -> String {
    let entry = |n: usize| {
        format!("    <DataSet index=\"{n}\" name=\"block {}\" file=\"{}\"/>\n", n + 1, block_file(n))
    };
    format!(
        "<?xml version=\"1.0\"?>\n\
         <VTKFile type=\"vtkMultiBlockDataSet\" version=\"1.0\">\n  <vtkMultiBlockDataSet>\n\
         {}  </vtkMultiBlockDataSet>\n</VTKFile>\n",
        (0..blocks).map(entry).collect::<String>()
    )
}
