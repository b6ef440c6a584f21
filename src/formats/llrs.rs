//! Streams of samples or LLRs.

mod cells;
mod format;
mod mistaken;
pub mod sigmf;

pub use format::Format;

use super::{container, element::Element, invalid, npy};
use std::io::{self, BufRead, Read, Write};

/// The bytes that show what a stream is.
const START: u64 = 1024;

/// Some values of a stream. A NaN stands for one that is missing.
#[derive(Default)]
pub struct Batch {
    pub values: Vec<f64>,
    /// What the file has in place of the first that is missing, and where.
    pub gap: Option<String>,
}

impl Batch {
    fn push_gap(&mut self, cause: impl FnOnce() -> String) {
        self.values.push(f64::NAN);
        self.gap.get_or_insert_with(cause);
    }
}

impl From<Vec<f64>> for Batch {
    fn from(values: Vec<f64>) -> Self {
        Self { values, gap: None }
    }
}

pub struct Samples<'a> {
    /// An error of kind `InvalidData` says what is wrong with the data.
    pub batches: Box<dyn Iterator<Item = io::Result<Batch>> + 'a>,
    /// The value that says nothing of its bit, going by the type.
    pub middle: f64,
    /// Whether the values are I and Q by turns.
    is_complex: bool,
}

impl<'a> Samples<'a> {
    fn binary(element: Element, numbers: impl Iterator<Item = io::Result<Vec<f64>>> + 'a) -> Self {
        let batches = Box::new(numbers.map(|values| values.map(Batch::from)));
        Self { batches, middle: element.middle(), is_complex: element.is_complex }
    }
}

/// What a pair of I and Q carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Iq {
    /// One bit, on I
    Bpsk,
    /// One bit on I, and the next on Q
    Qpsk,
}

/// How to read a stream.
#[derive(Clone, Copy)]
pub struct Reading {
    pub format: Format,
    /// What a file of metadata says the samples are. It goes before `format`.
    pub element: Option<Element>,
    pub iq: Option<Iq>,
    /// Values to drop at the start.
    pub skip: u64,
    /// Words to drop at the start of each line of text.
    pub skip_columns: usize,
}

impl From<Format> for Reading {
    fn from(format: Format) -> Self {
        Self { format, element: None, iq: None, skip: 0, skip_columns: 0 }
    }
}

impl Reading {
    /// Gives one value for each coded bit.
    pub fn open<'a>(self, source: impl BufRead + 'a) -> io::Result<Samples<'a>> {
        let samples = self.all_values(source)?;
        if samples.is_complex && self.iq.is_none() {
            return Err(invalid(
                "these are complex samples; pass --iq bpsk if only I carries bits (BPSK), or --iq qpsk if I and Q each \
                 carry one (QPSK)",
            ));
        }
        if self.iq != Some(Iq::Bpsk) && self.skip == 0 {
            return Ok(samples);
        }
        let (stride, mut count) = (if self.iq == Some(Iq::Bpsk) { 2 } else { 1 }, 0);
        let thinned = move |batch: io::Result<Batch>| {
            let mut batch = batch?;
            batch.values.retain(|_| {
                count += 1;
                (count - 1) % stride == 0 && (count - 1) / stride >= self.skip
            });
            Ok(batch)
        };
        Ok(Samples { batches: Box::new(samples.batches.map(thinned)), ..samples })
    }

    fn all_values<'a>(self, mut source: impl BufRead + 'a) -> io::Result<Samples<'a>> {
        let mut start = Vec::new();
        source.by_ref().take(START).read_to_end(&mut start)?;
        let is_npy = start.starts_with(npy::MAGIC) || self.format == Format::Npy;
        let element = self.element.or(self.format.element());
        let mistake = element.filter(|_| !is_npy).and_then(|element| mistaken::check(&start, element));
        if let Some(cause) = container::advice(&start).map(String::from).or(mistake) {
            return Err(invalid(cause));
        }
        if self.skip_columns > 0 && (is_npy || element.is_some()) {
            return Err(invalid("--skip-columns is for text; save the samples without those columns"));
        }
        let source = io::Cursor::new(start).chain(source);
        match element {
            _ if is_npy => npy::open(source).map(|array| Samples::binary(array.element, array.numbers)),
            Some(element) => Ok(Samples::binary(element, element.stream(source))),
            None => cells::read(source, self.format, self.skip_columns),
        }
    }
}

/// Writes values in a format that can be written. As integers they must be whole and in range. Text has one a line.
pub fn write(sink: &mut impl Write, format: Format, values: &[f32]) -> io::Result<()> {
    let Some(element) = format.element() else { return values.iter().try_for_each(|value| writeln!(sink, "{value}")) };
    let mut bytes = Vec::with_capacity(values.len() * element.bytes);
    values.iter().for_each(|&value| element.append(value, &mut bytes));
    sink.write_all(&bytes)
}

#[cfg(test)]
mod tests;
