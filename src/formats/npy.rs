//! NumPy arrays of any real element type, read as a stream of `f64`.

use npyz::{DType, Deserialize, NpyFile, NpyHeader, Order, TypeChar};
use std::io::{self, Read};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// NumPy's own reader stops at 10,000 bytes of header; a plain array needs about 128.
const LONGEST_HEADER: usize = 1024;

pub type Values<'a> = Box<dyn Iterator<Item = io::Result<f64>> + 'a>;

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message.into())
}

/// The array's elements, row by row.
pub fn values<'a>(mut source: impl Read + 'a) -> io::Result<Values<'a>> {
    let header = NpyHeader::from_reader(&checked_header(&mut source)?[..])?;
    if header.order() == Order::Fortran && header.shape().iter().filter(|&&extent| extent > 1).count() > 1 {
        return Err(invalid("the array is in Fortran order; save numpy.ascontiguousarray(array) instead"));
    }
    let DType::Plain(element) = header.dtype() else {
        return Err(invalid("the array holds records; save a plain array of numbers"));
    };
    let file = NpyFile::with_header(header, source);
    match (element.type_char(), element.size_field()) {
        (TypeChar::Float, 4) => widened(file, |value: f32| value.into()),
        (TypeChar::Float, 8) => widened(file, |value: f64| value),
        (TypeChar::Int, 1) => widened(file, |value: i8| value.into()),
        (TypeChar::Int, 2) => widened(file, |value: i16| value.into()),
        (TypeChar::Int, 4) => widened(file, |value: i32| value.into()),
        (TypeChar::Int, 8) => widened(file, |value: i64| value as f64),
        (TypeChar::Uint, 1) => widened(file, |value: u8| value.into()),
        (TypeChar::Uint, 2) => widened(file, |value: u16| value.into()),
        (TypeChar::Uint, 4) => widened(file, |value: u32| value.into()),
        (TypeChar::Uint, 8) => widened(file, |value: u64| value as f64),
        (TypeChar::Bool, 1) => widened(file, |value: bool| u8::from(value).into()),
        _ => Err(invalid(format!("the array holds {element}; save array.astype('float32') instead"))),
    }
}

/// Reads the header, and refuses what would make its parser hang, overflow or allocate gigabytes.
fn checked_header(source: &mut impl Read) -> io::Result<Vec<u8>> {
    let damaged = || invalid("the .npy header is damaged or not that of a plain array; save it again with numpy.save");
    let mut header = vec![0; 8];
    source.read_exact(&mut header).map_err(|_| damaged())?;
    let mut length = [0; 4];
    let length_bytes = if header[6] == 1 { 2 } else { 4 };
    source.read_exact(&mut length[..length_bytes]).map_err(|_| damaged())?;
    header.extend(&length[..length_bytes]);
    let length = u32::from_le_bytes(length) as usize;
    if !header.starts_with(MAGIC) || length > LONGEST_HEADER {
        return Err(damaged());
    }
    let mut text = vec![0; length];
    source.read_exact(&mut text).map_err(|_| damaged())?;
    let is_expected = |byte: &u8| byte.is_ascii_alphanumeric() || b" \n{}():,'\"<>|=_".contains(byte);
    let brackets = text.iter().filter(|byte| b"{(".contains(byte)).count();
    let digits = text.iter().filter(|byte| byte.is_ascii_digit()).count();
    let has_radix = text.windows(2).any(|pair| pair[0] == b'0' && pair[1].is_ascii_alphabetic());
    if !text.iter().all(is_expected) || brackets > 2 || digits > 18 || has_radix {
        return Err(damaged());
    }
    header.extend(text);
    Ok(header)
}

fn widened<'a, T: Deserialize + 'a>(file: NpyFile<impl Read + 'a>, widen: fn(T) -> f64) -> io::Result<Values<'a>> {
    let elements = file.data::<T>().map_err(|error| invalid(error.to_string()))?;
    Ok(Box::new(elements.map(move |element| element.map(widen))))
}

/// A one-dimensional array of bytes, as a whole file.
pub fn byte_array(values: &[u8]) -> Vec<u8> {
    use npyz::WriterBuilder;
    let mut file = Vec::new();
    let shape = [values.len() as u64];
    let written =
        npyz::WriteOptions::new().default_dtype().shape(&shape).writer(&mut file).begin_nd().and_then(|mut writer| {
            writer.extend(values.iter().copied())?;
            writer.finish()
        });
    written.expect("writing to memory cannot fail");
    file
}
