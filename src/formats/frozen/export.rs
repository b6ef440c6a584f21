//! A frozen set, written for other tools.

use crate::{code::FrozenSet, formats::npy};
use std::path::Path;

/// The layouts that a set can be exported in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Layout {
    /// The frozen positions, ascending
    List,
    /// One 0 or 1 a position; 1 is frozen
    Mask,
    /// The mask as a NumPy array of bytes
    Npy,
    /// AFF3CT's .pc, with the free positions first; it holds for this K only
    Pc,
}

impl Layout {
    /// The layout that a file's extension stands for; a list if it stands for none.
    pub fn of(path: Option<&Path>) -> Self {
        match path.and_then(Path::extension).map(|extension| extension.to_ascii_lowercase()) {
            Some(extension) if extension == "npy" => Self::Npy,
            Some(extension) if extension == "pc" => Self::Pc,
            _ => Self::List,
        }
    }
}

pub fn export(set: &FrozenSet, layout: Layout) -> Vec<u8> {
    let line = |values: Vec<usize>| values.iter().map(usize::to_string).collect::<Vec<_>>().join(" ") + "\n";
    let mask = (0..set.len()).map(|position| u8::from(set.contains(position)));
    match layout {
        Layout::List => line(set.frozen().collect()).into_bytes(),
        Layout::Mask => line(mask.map(usize::from).collect()).into_bytes(),
        Layout::Pc => {
            let mut sequence: Vec<usize> = set.frozen().chain(set.free()).collect();
            sequence.reverse();
            format!("{}\nawgn\n*\n{}", set.len(), line(sequence)).into_bytes()
        }
        Layout::Npy => npy::byte_array(&mask.collect::<Vec<_>>()),
    }
}
