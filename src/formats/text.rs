//! The one place where bytes become text and text becomes a number.

use crate::error::{Context, Result, refuse};
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::{fs::File, io::Read, path::Path};

/// Reads a whole file, and refuses one of more than `limit` bytes without reading the rest.
pub fn read_limited(path: &Path, what: &str, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .doing(&format!("read the {what}"), path.display())?;
    if bytes.len() > limit {
        refuse!("{}: a {what} may be at most {} KiB; check that this is the right file", path.display(), limit / 1024);
    }
    Ok(bytes)
}

/// A decoder for a text that begins with `start`. It drops a byte-order mark.
///
/// Without a mark, NULs in every other byte show UTF-16, and all else is read as UTF-8. Our formats
/// are ASCII outside comments and titles, so a legacy code page loses nothing that matters.
pub fn decoder_for(start: &[u8]) -> Decoder {
    let encoding: &'static Encoding = match start {
        [1..=255, 0] | [1..=255, 0, _, 0, ..] => UTF_16LE,
        [0, 1..=255] | [0, 1..=255, 0, ..] => UTF_16BE,
        _ => UTF_8,
    };
    encoding.new_decoder()
}

/// Appends the text in `bytes` to `text`.
pub fn decode_into(decoder: &mut Decoder, bytes: &[u8], last: bool, text: &mut String) {
    text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
    let _ = decoder.decode_to_string(bytes, text, last);
}

/// Decodes a whole text, with `\n` for every line end and typographic characters made plain.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::new();
    decode_into(&mut decoder_for(bytes), bytes, true, &mut text);
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").chars().map(plain).collect()
}

/// The ASCII character that a word processor or an old editor replaced with this one.
pub fn plain(character: char) -> char {
    match character {
        '\r' => '\n',
        '\u{a0}' | '\u{202f}' | '\u{200b}' | '\u{feff}' | '\u{1a}' => ' ',
        '\u{2212}' | '\u{2013}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        other => other,
    }
}

/// Reads a finite number written as `0.875`, `0,875`, `8.75e-1`, `7/8` or `87.5%`.
pub fn number(text: &str) -> Option<f64> {
    let decimal = |text: &str| text.trim().parse::<f64>().ok();
    let text = text.trim();
    let value = if let Some((numerator, denominator)) = text.split_once('/') {
        decimal(numerator)? / decimal(denominator)?
    } else if let Some(percent) = text.strip_suffix('%') {
        decimal(percent)? / 100.0
    } else {
        match text.split_once(',') {
            // `1,024` could be a thousand or one.
            Some((whole, fraction)) if fraction.len() == 3 && whole != "0" => return None,
            Some((whole, fraction)) => decimal(&format!("{whole}.{fraction}"))?,
            None => decimal(text)?,
        }
    };
    value.is_finite().then_some(value)
}

/// The start of `text`, safe to show in a message.
pub fn excerpt(text: &str) -> String {
    let mut shown: String = text.chars().take(40).map(|c| if c.is_control() { '?' } else { c }).collect();
    if text.chars().count() > 40 {
        shown.push('…');
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "n: 64\r\nk: 56\r";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let marked = [[b"\xef\xbb\xbf", text.as_bytes()].concat(), [b"\xff\xfe", &little[..]].concat()];
        for bytes in marked.iter().chain([&little, &big]) {
            assert_eq!(decode(bytes), "n: 64\nk: 56\n");
        }
    }

    #[test]
    fn numbers_in_every_spelling() {
        for text in ["7/8", " 7 / 8 ", "0.875", "0,875", ".875", "8.75E-1", "87.5%"] {
            assert_eq!(number(text), Some(0.875), "{text}");
        }
        for text in ["", "1/0", "nan", "inf", "1,024", "seven"] {
            assert_eq!(number(text), None, "{text}");
        }
    }
}
