//! `polarstair.Spec`

use crate::exception;
use pyo3::{exceptions::PyUserWarning, prelude::*, types::PyDict};
use std::{ffi::CString, path::PathBuf};

/// A code, its decoder and its hardware, checked and with every default filled in.
///
/// `config` is a YAML file or a built-in name, as for the command. `overrides` maps keys to values, as `--set` does:
///
///     Spec("gain", {"decoder.window": 9})
///
/// A config that cannot be used raises `InputError`. A key that has no effect gives a warning.
#[pyclass(frozen, eq, module = "polarstair")]
#[derive(PartialEq)]
pub struct Spec(pub model::Spec);

impl Spec {
    fn with_warnings(py: Python, spec: Result<model::Spec, model::Error>) -> PyResult<Self> {
        let spec = spec.map_err(exception)?;
        for warning in spec.warnings() {
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &CString::new(warning.as_str())?, 1)?;
        }
        Ok(Self(spec))
    }
}

#[pymethods]
impl Spec {
    #[new]
    #[pyo3(signature = (config, overrides = None))]
    fn new(py: Python, config: PathBuf, overrides: Option<&Bound<PyDict>>) -> PyResult<Self> {
        // Python prints numbers, booleans and lists as YAML reads them.
        let as_text = |(key, value): (Bound<PyAny>, Bound<PyAny>)| Ok((key.extract()?, value.str()?.to_string()));
        let texts = overrides.into_iter().flatten().map(as_text).collect::<PyResult<Vec<(String, String)>>>()?;
        let overrides: Vec<(&str, &str)> = texts.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        Self::with_warnings(py, model::Spec::open(config, &overrides))
    }

    /// Reads a config from text.
    #[staticmethod]
    fn from_yaml(py: Python, yaml: &str) -> PyResult<Self> {
        Self::with_warnings(py, model::Spec::from_yaml(yaml))
    }

    /// The config with every default written out.
    fn to_yaml(&self) -> String {
        self.0.to_yaml()
    }

    /// N, the length of the polar code.
    #[getter]
    fn n(&self) -> usize {
        self.0.n()
    }

    /// W, the checks that are run for each block.
    #[getter]
    fn window(&self) -> usize {
        self.0.window()
    }

    /// Coded bits in a row.
    #[getter]
    fn row_bits(&self) -> usize {
        self.0.row_bits()
    }

    /// Information bits in a row.
    #[getter]
    fn data_bits(&self) -> usize {
        self.0.data_bits()
    }

    /// With `code.modes`, the information bits in a row of each mode. `data_bits` is then the greatest.
    #[getter]
    fn mode_data_bits(&self) -> Vec<usize> {
        self.0.mode_data_bits()
    }

    /// Rows in a block. For a plain polar code it is 1.
    #[getter]
    fn block_rows(&self) -> usize {
        self.0.block_rows()
    }

    /// The rows of a block that hold data.
    #[getter]
    fn data_rows(&self) -> usize {
        self.0.data_rows()
    }

    /// Blocks of zeros that end a chain.
    #[getter]
    fn tail_blocks(&self) -> usize {
        self.0.tail_blocks()
    }

    /// Bits of an LLR at the decoder's port.
    #[getter]
    fn llr_bits(&self) -> usize {
        self.0.llr_bits()
    }

    /// Information bits for each coded bit, with every overhead charged.
    #[getter]
    fn rate(&self) -> f64 {
        self.0.rate()
    }

    fn __repr__(&self) -> String {
        let Self(spec) = self;
        format!("<Spec N={} R={} W={} rate {:.4}>", spec.n(), spec.block_rows(), spec.window(), spec.rate())
    }

    /// A spec is pickled as its YAML, so that it can go to a worker process.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (String,))> {
        Ok((py.import("polarstair")?.getattr("_spec_from_yaml")?, (self.0.to_yaml(),)))
    }
}
