//! Tells from its first bytes that a binary stream is not of the format that it was taken for.

use super::Format;
use crate::formats::{element::Element, text};

/// The cause and the fix, if `start` cannot hold samples of this kind.
pub fn check(start: &[u8], element: Element) -> Option<String> {
    if element.is_float() && looks_like_text(start) {
        return Some(format!("this looks like text, not {}-bit floats; pass --format text", 8 * element.bytes));
    }
    if !element.is_float() || !are_wild(&element.numbers(start)) {
        return None;
    }
    let is_sound = |format: Format| format.element().is_some_and(|element| !are_wild(&element.numbers(start)));
    let formats = match element.bytes {
        4 if is_sound(Format::F64) => "--format f64 or cf64, which they look like",
        _ => "the right --format, such as i16, i8 or u8. Every binary format is little-endian",
    };
    Some(format!("as {}-bit floats, these samples are nonsense; pass {formats}", 8 * element.bytes))
}

fn looks_like_text(start: &[u8]) -> bool {
    let text = text::decode(&start[..start.len().min(256) & !1]);
    start.len() >= 32
        && text.chars().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace())
        && text.contains([' ', '\n', ','])
}

/// Other bytes, read as floats, have any exponent. Known bits may make real LLRs huge, but not tiny as well.
fn are_wild(values: &[f64]) -> bool {
    let is_common = |test: fn(f64) -> bool| 16 * values.iter().filter(|value| test(value.abs())).count() > values.len();
    is_common(|magnitude| magnitude > 0.0 && magnitude < 1e-12)
        && is_common(|magnitude| magnitude.is_nan() || magnitude.is_finite() && magnitude > 1e12)
}
