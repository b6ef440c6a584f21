//! The model on packed bytes and on contiguous arrays of samples.

use crate::{InputError, exception, spec::Spec};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::sync::Mutex;

/// One chain's encoder or decoder, until it is finished. Python may call it from any thread.
struct Chain<T>(Mutex<Option<T>>);

impl<T: Send> Chain<T> {
    fn new(model: T) -> Self {
        Self(Mutex::new(Some(model)))
    }

    /// Runs `work` without the GIL. It gives `None` if it finds the chain finished.
    fn with<R: Send>(
        &self,
        py: Python,
        work: impl FnOnce(&mut Option<T>) -> Option<Result<R, model::Error>> + Send,
    ) -> PyResult<R> {
        let outcome = py.detach(|| self.0.lock().ok().and_then(|mut model| work(&mut model)));
        outcome.ok_or_else(|| InputError::new_err("this chain is finished; start a new one"))?.map_err(exception)
    }
}

#[pyclass(frozen)]
pub struct Encoder(Chain<model::StreamEncoder>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(spec: &Spec) -> Self {
        Self(Chain::new(model::StreamEncoder::new(&spec.0)))
    }

    fn push(&self, py: Python, data: &[u8]) -> PyResult<Vec<u8>> {
        self.0.with(py, |encoder| {
            let mut coded = Vec::new();
            encoder.as_mut()?.push(data, &mut coded);
            Some(Ok(coded))
        })
    }

    fn push_packet(&self, py: Python, packet: &[u8]) -> PyResult<Vec<u8>> {
        self.0.with(py, |encoder| {
            let mut coded = Vec::new();
            Some(encoder.as_mut()?.push_packet(packet, &mut coded).map(|()| coded))
        })
    }

    fn set_mode(&self, py: Python, mode: usize) -> PyResult<()> {
        self.0.with(py, |encoder| Some(encoder.as_mut()?.set_mode(mode)))
    }

    fn finish(&self, py: Python) -> PyResult<Vec<u8>> {
        self.0.with(py, |encoder| {
            let mut coded = Vec::new();
            encoder.take()?.finish(&mut coded);
            Some(Ok(coded))
        })
    }
}

#[derive(FromPyObject)]
enum Samples<'py> {
    Single(PyReadonlyArray1<'py, f32>),
    Double(PyReadonlyArray1<'py, f64>),
}

/// The end of a chain. Python gets it as a dict.
#[derive(IntoPyObject)]
struct Ending {
    data: Vec<u8>,
    packet_lengths: Vec<usize>,
    failed_blocks: Vec<u64>,
    failure: Option<String>,
    problems: Vec<String>,
    warnings: Vec<String>,
}

#[pyclass(frozen)]
pub struct Decoder(Chain<model::StreamDecoder>);

impl Decoder {
    fn push_with(
        &self,
        py: Python,
        push: impl FnOnce(&mut model::StreamDecoder, &mut Vec<u8>) -> Result<(), model::Error> + Send,
    ) -> PyResult<(Vec<u8>, Vec<usize>)> {
        self.0.with(py, |decoder| {
            let decoder = decoder.as_mut()?;
            let mut data = Vec::new();
            Some(push(decoder, &mut data).map(|()| (data, decoder.packet_lengths().to_vec())))
        })
    }
}

#[pymethods]
impl Decoder {
    #[new]
    fn new(spec: &Spec, unscaled: bool) -> Self {
        let start = if unscaled { model::StreamDecoder::unscaled } else { model::StreamDecoder::new };
        Self(Chain::new(start(&spec.0)))
    }

    /// Gives the data, and the lengths of its packets.
    fn push(&self, py: Python, samples: Samples) -> PyResult<(Vec<u8>, Vec<usize>)> {
        match samples {
            Samples::Single(array) => {
                let samples = array.as_slice()?;
                self.push_with(py, |decoder, data| decoder.push(samples, data))
            }
            Samples::Double(array) => {
                let samples = array.as_slice()?;
                self.push_with(py, |decoder, data| decoder.push_f64(samples, data))
            }
        }
    }

    fn set_mode(&self, py: Python, mode: usize) -> PyResult<()> {
        self.0.with(py, |decoder| Some(decoder.as_mut()?.set_mode(mode)))
    }

    fn finish(&self, py: Python) -> PyResult<Ending> {
        self.0.with(py, |decoder| {
            let mut data = Vec::new();
            Some(decoder.take()?.finish_with_report(&mut data).map(|report| Ending {
                data,
                failed_blocks: report.failed_blocks().collect(),
                packet_lengths: report.packet_lengths,
                failure: report.failure,
                problems: report.problems,
                warnings: report.warnings,
            }))
        })
    }
}

#[pyfunction]
pub fn soft_outputs<'py>(
    py: Python<'py>,
    spec: &Spec,
    samples: PyReadonlyArray1<'py, f32>,
) -> PyResult<Bound<'py, PyArray1<f32>>> {
    let samples = samples.as_slice()?;
    Ok(py.detach(|| model::soft_outputs(&spec.0, samples)).map_err(exception)?.into_pyarray(py))
}
