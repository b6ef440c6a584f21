//! What is needed of Yosys's JSON netlist. Its `stat` output changes from version to version.

use crate::error::{Context, Error, Result};
use serde::{
    Deserialize,
    de::{DeserializeOwned, IgnoredAny},
};
use std::{collections::BTreeMap, fs, path::Path};

#[derive(Deserialize)]
pub struct Netlist {
    pub creator: String,
    pub modules: BTreeMap<String, Module>,
}

#[derive(Default, Deserialize)]
pub struct Module {
    pub attributes: BTreeMap<String, IgnoredAny>,
    pub cells: BTreeMap<String, Cell>,
}

#[derive(Deserialize)]
pub struct Cell {
    pub r#type: String,
    pub connections: BTreeMap<String, Vec<Bit>>,
}

#[derive(Deserialize, PartialEq, Eq, Hash)]
#[serde(untagged)]
pub enum Bit {
    Net(u64),
    Constant(char),
}

pub fn read<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let text = fs::read_to_string(path).doing("read", path.display())?;
    serde_json::from_str(&text)
        .map_err(|error| Error::Check(format!("{}: {error}; use Yosys 0.23 or later", path.display())))
}

impl Netlist {
    /// The outermost module, with its name.
    pub fn into_top(self) -> (String, Module) {
        self.modules.into_iter().find(|(_, module)| module.attributes.contains_key("top")).unwrap_or_default()
    }
}
