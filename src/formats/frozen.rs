//! Frozen-set files from other tools: position lists, reliability sequences and masks.
//!
//! Tools disagree on which end of a sequence is reliable and on whether 1 means frozen. The file
//! and K settle that where they can; otherwise the reader names the key that does.

mod export;

pub use export::{Layout, export};

use super::{
    npy,
    text::excerpt,
    words::{Comma, Words},
};
use crate::code::FrozenSet;
use serde::{Deserialize, Serialize};

pub const LARGEST_FILE: usize = 1 << 20;

/// Which end of a reliability sequence comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    MostReliableFirst,
    LeastReliableFirst,
}

/// What the listed positions, or the ones of a mask, stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Marks {
    Frozen,
    Information,
}

/// What the config says about the set.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    /// Component length, N.
    pub n: usize,
    /// Positions that may be frozen: N/2 in a staircase.
    pub len: usize,
    /// N − K.
    pub count: usize,
    pub order: Option<Order>,
    pub marks: Option<Marks>,
}

/// A cause, without the file's name.
type Parsed<T> = Result<T, String>;

/// A whole number and where it stands, such as `line 3`.
struct Entry {
    value: usize,
    place: Place,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Line(usize),
    Element(usize),
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Element(index) => write!(f, "element {index}"),
        }
    }
}

fn entry(value: Option<f64>, shown: &str, place: Place) -> Parsed<Entry> {
    match value {
        Some(value) if value.fract() == 0.0 && (0.0..1e9).contains(&value) => {
            Ok(Entry { value: value as usize, place })
        }
        _ => Err(format!("{place}: `{}` is not a position; write whole numbers from 0 up", excerpt(shown))),
    }
}

/// Reads any of the supported layouts.
pub fn parse(bytes: &[u8], expected: Expected) -> Parsed<FrozenSet> {
    if bytes.starts_with(npy::MAGIC) {
        let values = npy::values(bytes).map_err(|error| error.to_string())?;
        let entries = values.enumerate().map(|(index, value)| {
            let value = value.map_err(|_| format!("the array ends early, at element {index}"))?;
            entry(Some(value), &value.to_string(), Place::Element(index))
        });
        return interpret(entries.collect::<Parsed<_>>()?, expected);
    }
    let mut reader = Words::new(bytes).map_err(|error| error.to_string())?;
    // Positions are whole numbers, so a comma can only separate them.
    reader.comma = Comma::Separator;
    let mut words = Vec::new();
    while let Some(word) = reader.next_word().map_err(|error| error.to_string())? {
        words.push(word);
    }
    // AFF3CT: the length, a line with the channel's name, a line with the noise level, the sequence.
    let channel = words.get(1).filter(|word| ["awgn", "bec", "bsc"].contains(&word.text.to_lowercase().as_str()));
    let noise_line = channel.and(words.get(2)).map(|word| word.line);
    let mut entries = Vec::new();
    for word in words.iter().filter(|word| Some(word.line) > noise_line) {
        let place = Place::Line(word.line);
        let is_packed_mask = word.text.len() >= 8 && word.text.bytes().all(|digit| matches!(digit, b'0' | b'1'));
        if is_packed_mask {
            entries.extend(word.text.bytes().map(|digit| Entry { value: usize::from(digit - b'0'), place }));
        } else {
            entries.push(entry(word.number(), &word.text, place)?);
        }
    }
    if noise_line.is_none() {
        return interpret(entries, expected);
    }
    if words[0].number() != Some(entries.len() as f64) {
        let (line, stated) = (words[0].line, excerpt(&words[0].text));
        return Err(format!(
            "line {line} announces {stated} positions and {} follow; copy the file again",
            entries.len()
        ));
    }
    from_sequence(&entries, Expected { order: expected.order.or(Some(Order::MostReliableFirst)), ..expected })
}

/// A list of frozen positions written in the config itself.
pub fn from_list(positions: &[usize], expected: Expected) -> Parsed<FrozenSet> {
    let entries: Vec<Entry> =
        positions.iter().enumerate().map(|(index, &value)| Entry { value, place: Place::Element(index) }).collect();
    check_distinct(&entries)?;
    from_marked(&entries, Expected { marks: Some(Marks::Frozen), ..expected })
}

fn interpret(entries: Vec<Entry>, expected: Expected) -> Parsed<FrozenSet> {
    if entries.is_empty() {
        return Err("there are no positions in it; give a list, a reliability sequence or a 0/1 mask".into());
    }
    let (entries, ranked) = without_ranks(entries);
    if entries.len() > 2 && entries.iter().all(|entry| entry.value <= 1) {
        return from_mask(&entries, expected);
    }
    check_distinct(&entries)?;
    let is_whole_sequence = entries.len().is_power_of_two() && entries.iter().all(|entry| entry.value < entries.len());
    if entries.len() >= expected.len && is_whole_sequence {
        // Sionna's table ranks from the least reliable position, which is always position 0.
        let sionna = (ranked && entries[0].value == 0).then_some(Order::LeastReliableFirst);
        return from_sequence(&entries, Expected { order: expected.order.or(sionna), ..expected });
    }
    from_marked(&entries, expected)
}

/// Drops the first column of a two-column table if it only numbers the rows.
fn without_ranks(entries: Vec<Entry>) -> (Vec<Entry>, bool) {
    let rows: Vec<&[Entry]> = entries.chunk_by(|a, b| a.place == b.place).collect();
    let first = entries[0].value;
    let ranked = rows.len() > 2
        && first <= 1
        && rows.iter().zip(first..).all(|(row, rank)| row.len() == 2 && row[0].value == rank);
    if ranked { (entries.into_iter().skip(1).step_by(2).collect(), true) } else { (entries, false) }
}

fn check_distinct(entries: &[Entry]) -> Parsed<()> {
    let mut seen = std::collections::HashSet::new();
    match entries.iter().find(|entry| !seen.insert(entry.value)) {
        Some(Entry { value, place }) => Err(format!("{place}: position {value} is listed twice; remove one")),
        None => Ok(()),
    }
}

fn from_sequence(entries: &[Entry], expected: Expected) -> Parsed<FrozenSet> {
    check_distinct(entries)?;
    let Expected { len, count, .. } = expected;
    let mut sequence: Vec<usize> = entries.iter().map(|entry| entry.value).filter(|&position| position < len).collect();
    if sequence.len() < len {
        return Err(format!("the sequence ranks {} of the {len} positions needed; use a longer one", sequence.len()));
    }
    // In every polar code position 0 is the least reliable and the last position the most.
    let order = match (expected.order, sequence[0], sequence[len - 1]) {
        (Some(order), ..) => order,
        (None, 0, last) if last == len - 1 => Order::LeastReliableFirst,
        (None, first, 0) if first == len - 1 => Order::MostReliableFirst,
        _ => {
            return Err("the file does not show which end of the sequence is reliable; set code.frozen.order to \
                        most-reliable-first or least-reliable-first"
                .into());
        }
    };
    if order == Order::MostReliableFirst {
        sequence.reverse();
    }
    Ok(FrozenSet::from_positions(len, sequence[..count].iter().copied()))
}

fn from_mask(entries: &[Entry], expected: Expected) -> Parsed<FrozenSet> {
    let Expected { n, len, .. } = expected;
    if entries.len() != len && entries.len() != n {
        let wanted = if len == n { n.to_string() } else { format!("{len} or {n}") };
        return Err(format!("the mask has {} entries, and N = {n} needs {wanted}; check code.n", entries.len()));
    }
    let ones: Vec<Entry> = (entries.iter().enumerate())
        .filter(|(_, entry)| entry.value == 1)
        .map(|(position, entry)| Entry { value: position, place: entry.place })
        .collect();
    resolve_marks(&ones, entries.len(), expected)
}

/// A list of positions covers the whole component if it reaches past the row.
fn from_marked(entries: &[Entry], expected: Expected) -> Parsed<FrozenSet> {
    let Expected { n, len, .. } = expected;
    if let Some(Entry { value, place }) = entries.iter().find(|entry| entry.value >= n) {
        return Err(format!("{place}: position {value} is outside a code of N = {n}; positions count from 0"));
    }
    let span = if entries.iter().any(|entry| entry.value >= len) { n } else { len };
    resolve_marks(entries, span, expected)
}

/// Decides whether the `marked` positions out of `span` are the frozen ones or the others.
fn resolve_marks(marked: &[Entry], span: usize, expected: Expected) -> Parsed<FrozenSet> {
    let Expected { n, len, count, marks, .. } = expected;
    let as_frozen = marks != Some(Marks::Information) && marked.len() == count;
    let as_information = marks != Some(Marks::Frozen) && span - marked.len() == count;
    let set = FrozenSet::from_positions(span, marked.iter().map(|entry| entry.value));
    let frozen: Vec<usize> = match (as_frozen, as_information) {
        (true, false) => set.frozen().collect(),
        (false, true) => set.free().collect(),
        (true, true) => {
            return Err("half of the positions are marked, so K does not tell whether they are the frozen ones; \
                        set code.frozen.marks to frozen or information"
                .into());
        }
        (false, false) => {
            let frozen = if marks == Some(Marks::Information) { span - marked.len() } else { marked.len() };
            let other = match marks {
                None => format!(" if they are frozen, or {} if they carry information", n - (span - frozen)),
                Some(_) => String::new(),
            };
            return Err(format!(
                "{} positions are marked, but K = {} needs {count} frozen; set code.k to {}{other}",
                marked.len(),
                n - count,
                n - frozen
            ));
        }
    };
    match frozen.iter().find(|&&position| position >= len) {
        Some(position) => Err(format!(
            "position {position} is frozen, but a staircase freezes only positions below N/2 = {len}; \
             choose another set, or set code.coupling to none"
        )),
        None => Ok(FrozenSet::from_positions(len, frozen)),
    }
}

#[cfg(test)]
mod tests;
