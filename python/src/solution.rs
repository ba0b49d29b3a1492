//! A solution, as Python sees it.

use crate::{from_json, work};
use favre_solver::{FieldBlock, Table};
use numpy::{PyArray1, PyArrayMethods};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyDict};
use std::path::PathBuf;

/// The outcome of a solve, converged or not. In a notebook it shows its report.
///
/// Its tables are dicts of NumPy arrays, with the columns of the CSV files. Units are SI.
#[pyclass(frozen, module = "favre")]
pub struct Solution(pub favre_solver::Solution);

type Dict<'py> = PyResult<Bound<'py, PyDict>>;

fn columns<'py>(py: Python<'py>, table: &Table) -> Dict<'py> {
    let column = |(n, name): (usize, &String)| {
        (name.clone(), PyArray1::from_iter(py, table.rows.iter().map(|row| row[n])))
    };
    let columns = table.columns.iter().enumerate().map(column).into_py_dict(py)?;
    if !table.boundaries.is_empty() {
        columns
            .set_item("boundary", py.import("numpy")?.call_method1("array", (table.boundaries.clone(),))?)?;
    }
    Ok(columns)
}

#[pymethods]
impl Solution {
    /// Whether every equation's residual fell as far as the case asks.
    #[getter]
    fn converged(&self) -> bool {
        self.0.converged()
    }

    /// Why and where the solve stopped, or None if it converged.
    #[getter]
    fn failure(&self) -> Option<&str> {
        self.0.failure()
    }

    /// The figures that are defined for this flow, by name. There are none unless the solve converged.
    #[getter]
    fn results<'py>(&self, py: Python<'py>) -> Dict<'py> {
        self.0.results().into_py_dict(py)
    }

    /// The derivatives that solve was asked for, as sensitivities[constant][result].
    #[getter]
    fn sensitivities<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let mut by_constant = self.0.summary()["sensitivities"].as_object().cloned().unwrap_or_default();
        let slopes = by_constant.values_mut().filter_map(|slopes| slopes.as_object_mut());
        slopes.for_each(|slopes| slopes.retain(|_, slope| slope.is_number()));
        from_json(py, &by_constant.into())
    }

    /// Reasons to doubt the results.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    /// The contents of summary.json.
    #[getter]
    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        from_json(py, &self.0.summary())
    }

    /// The columns of wall.csv.
    #[getter]
    fn wall<'py>(&self, py: Python<'py>) -> Dict<'py> {
        columns(py, &self.0.wall())
    }

    /// The columns of profiles.csv.
    #[getter]
    fn profiles<'py>(&self, py: Python<'py>) -> Dict<'py> {
        columns(py, &self.0.profiles())
    }

    /// The columns of centreline.csv; empty unless the flow is a jet.
    #[getter]
    fn centreline<'py>(&self, py: Python<'py>) -> Dict<'py> {
        columns(py, &self.0.centreline())
    }

    /// The columns of budget.csv; empty unless the stresses are transported.
    #[getter]
    fn budget<'py>(&self, py: Python<'py>) -> Dict<'py> {
        columns(py, &self.0.budget())
    }

    /// The columns of history.csv: the convergence, or homogeneous turbulence in time.
    #[getter]
    fn history<'py>(&self, py: Python<'py>) -> Dict<'py> {
        columns(py, self.0.history())
    }

    /// For each block, the cells' values by name, indexed [j, i]. "x" and "y" are their centres.
    #[getter]
    fn blocks<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let block = |FieldBlock { size: [ni, nj], cells, .. }: FieldBlock| {
            let arrays = PyDict::new(py);
            for (n, name) in cells.columns.iter().enumerate() {
                arrays.set_item(
                    name,
                    PyArray1::from_iter(py, cells.rows.iter().map(|row| row[n])).reshape([nj, ni])?,
                )?;
            }
            Ok(arrays)
        };
        self.0.blocks().into_iter().map(block).collect()
    }

    /// Write what `favre run` writes into a folder.
    ///
    /// A folder with another case's results is refused unless force is set. A file of yours is never replaced.
    #[pyo3(signature = (folder, *, force=false))]
    fn write(&self, py: Python<'_>, folder: PathBuf, force: bool) -> PyResult<()> {
        work::detached(py, None, |_| {
            self.0.write_with(&self.0.claim(&folder, force)?, || favre_report::run::report(&self.0).files())
        })
    }

    fn __reduce__<'py>(own: &Bound<'py, Self>) -> PyResult<(Bound<'py, PyAny>, (Vec<u8>,))> {
        let solution = &own.get().0;
        Ok((
            own.get_type().getattr("_from_bytes")?,
            (work::detached(own.py(), None, |_| solution.to_bytes())?,),
        ))
    }

    #[staticmethod]
    fn _from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        work::detached(py, None, |_| favre_solver::Solution::from_bytes(bytes)).map(Self)
    }

    fn __repr__(&self) -> String {
        format!("<favre.Solution: {}>", favre_report::run::status(&self.0))
    }

    fn _repr_html_(&self, py: Python<'_>) -> PyResult<String> {
        work::detached(py, None, |_| Ok(favre_report::run::framed(&self.0)))
    }
}
