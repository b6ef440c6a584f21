//! Streams of samples or LLRs.

use super::{
    npy,
    text::excerpt,
    words::{Comma, Words},
};
use std::{
    io::{self, BufRead, Read, Write},
    path::Path,
};

/// How the values are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Little-endian 32-bit floats with no header
    F32,
    /// Signed bytes with no header
    I8,
    /// Numbers separated by white space, commas or semicolons
    Text,
    /// Text in which a comma is the decimal mark
    TextDecimalComma,
    /// Text in which a comma always separates numbers
    Csv,
    /// A NumPy array, read row by row
    Npy,
}

impl Format {
    /// The format that a file's extension stands for; `f32` if it stands for none.
    pub fn of(path: Option<&Path>) -> Self {
        let extension = path.and_then(Path::extension).map(|text| text.to_string_lossy().to_lowercase());
        match extension.as_deref() {
            Some("i8" | "s8" | "int8") => Self::I8,
            Some("txt" | "text" | "csv" | "tsv") => Self::Text,
            Some("npy") => Self::Npy,
            _ => Self::F32,
        }
    }
}

/// Values until the stream ends. An error of kind `InvalidData` says what is wrong with the data.
pub type Values<'a> = npy::Values<'a>;

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}

pub fn read<'a>(mut source: impl BufRead + 'a, format: Format) -> io::Result<Values<'a>> {
    let start = source.fill_buf()?;
    if start.starts_with(npy::MAGIC) || format == Format::Npy {
        let truncated = |error: io::Error| match error.kind() {
            io::ErrorKind::UnexpectedEof => invalid("the array is shorter than its header says".into()),
            _ => error,
        };
        return Ok(Box::new(npy::values(source)?.map(move |value| value.map_err(truncated))));
    }
    match format {
        Format::F32 if looks_like_text(start) => {
            Err(invalid("this looks like text, not 32-bit floats; pass --format text".into()))
        }
        Format::F32 => Ok(Box::new(std::iter::from_fn(move || next_f32(&mut source).transpose()))),
        Format::I8 => Ok(Box::new(source.bytes().map(|byte| byte.map(|byte| f64::from(byte as i8))))),
        _ => read_text(source, format),
    }
}

fn looks_like_text(start: &[u8]) -> bool {
    let text = super::text::decode(&start[..start.len().min(256) & !1]);
    start.len() >= 32
        && text.chars().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace())
        && text.contains([' ', '\n', ','])
}

fn next_f32(source: &mut impl BufRead) -> io::Result<Option<f64>> {
    if source.fill_buf()?.is_empty() {
        return Ok(None);
    }
    let mut bytes = [0; 4];
    match source.read_exact(&mut bytes) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Err(invalid("the stream ends inside a 32-bit float; if it is not f32, pass --format".into()))
        }
        result => result.map(|()| Some(f32::from_le_bytes(bytes).into())),
    }
}

fn read_text<'a>(source: impl Read + 'a, format: Format) -> io::Result<Values<'a>> {
    let mut words = Words::new(source)?;
    match format {
        Format::TextDecimalComma => words.comma = Comma::DecimalMark,
        Format::Csv => words.comma = Comma::Separator,
        _ if words.comma == Comma::Unclear => {
            let line = words.next_word()?.map_or(1, |word| word.line);
            return Err(invalid(format!(
                "from line {line} on, a line such as `1,5` could be one number or two; \
                 pass --format text-decimal-comma or --format csv"
            )));
        }
        _ => {}
    }
    Ok(Box::new(std::iter::from_fn(move || {
        let word = words.next_word().transpose()?;
        Some(word.and_then(|word| {
            let cause =
                || format!("line {}: `{}` is not a number; correct or remove it", word.line, excerpt(&word.text));
            word.number().ok_or_else(|| invalid(cause()))
        }))
    })))
}

/// Writes values as `f32`, as `i8` (they must be whole and in range), or else as text, one a line.
pub fn write(sink: &mut impl Write, format: Format, values: &[f32]) -> io::Result<()> {
    values.iter().try_for_each(|&value| match format {
        Format::F32 => sink.write_all(&value.to_le_bytes()),
        Format::I8 => sink.write_all(&(value as i8).to_le_bytes()),
        _ => writeln!(sink, "{value}"),
    })
}

#[cfg(test)]
mod tests;
