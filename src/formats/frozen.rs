//! Frozen-set files from other tools: position lists, reliability sequences and masks.
//!
//! Tools disagree on which end of a sequence is reliable and on whether 1 means frozen. The file
//! and K settle that where they can; otherwise the reader names the key that does.

mod convention;
mod entries;
mod export;

pub use convention::{Convention, Reading};
pub use export::{Layout, export};

use crate::code::FrozenSet;
use entries::{Entry, Listing, Place};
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
pub struct Expected<'a> {
    /// Component length, N.
    pub n: usize,
    /// Positions that may be frozen: N/2 in a staircase.
    pub len: usize,
    /// Those of them that `code.overlap` takes, and that may not be frozen after all.
    pub overlap: &'a [usize],
    /// N − K.
    pub count: usize,
    pub order: Option<Order>,
    pub marks: Option<Marks>,
    pub convention: Convention,
}

/// A cause, without the file's name.
type Parsed<T> = Result<T, String>;

/// Reads any of the supported layouts.
pub fn parse(bytes: &[u8], expected: Expected) -> Parsed<Reading> {
    let Listing { entries, is_aff3ct } = entries::read(bytes)?;
    convention::read_with_hint(expected, |expected| match is_aff3ct {
        true => {
            from_sequence(&entries, Expected { order: expected.order.or(Some(Order::MostReliableFirst)), ..expected })
        }
        false => interpret(entries.clone(), expected),
    })
}

/// A list of frozen positions written in the config itself.
pub fn from_list(positions: &[usize], expected: Expected) -> Parsed<Reading> {
    let entries: Vec<Entry> =
        positions.iter().enumerate().map(|(index, &value)| Entry { value, place: Place::Element(index) }).collect();
    check_distinct(&entries)?;
    convention::read_with_hint(expected, |expected| {
        from_marked(&entries, Expected { marks: Some(Marks::Frozen), ..expected })
    })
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
    let is_whole_sequence = entries.len().is_power_of_two() && lowest_of_whole(&entries).is_some();
    if entries.len() >= expected.len && is_whole_sequence {
        // Sionna's table ranks from the least reliable position, which is always position 0.
        let sionna =
            (ranked && Some(entries[0].value) == lowest_of_whole(&entries)).then_some(Order::LeastReliableFirst);
        return from_sequence(&entries, Expected { order: expected.order.or(sionna), ..expected });
    }
    from_marked(&entries, expected)
}

/// If distinct entries are all the positions of some length, the number that they count from.
fn lowest_of_whole(entries: &[Entry]) -> Option<usize> {
    (0..=1).find(|&first| entries.iter().all(|entry| (first..first + entries.len()).contains(&entry.value)))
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
    let convention = Convention { first: lowest_of_whole(entries).unwrap_or(0), ..expected.convention };
    let entries = convention.renumber(entries, entries.len().next_power_of_two())?;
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
    sequence.retain(|position| !expected.overlap.contains(position));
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
    let convention = Convention { first: 0, ..expected.convention };
    resolve_marks(&convention.renumber(&ones, entries.len())?, entries.len(), expected)
}

/// A list of positions covers the whole component if it reaches past the row.
fn from_marked(entries: &[Entry], expected: Expected) -> Parsed<FrozenSet> {
    let Expected { n, len, convention, .. } = expected;
    let span = if entries.iter().any(|entry| entry.value >= len + convention.first) { n } else { len };
    resolve_marks(&convention.renumber(entries, span)?, span, expected)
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
    if let Some(position) = frozen.iter().find(|position| expected.overlap.contains(position)) {
        return Err(format!("position {position} is frozen, but lies in code.overlap; take it out of one of the two"));
    }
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
