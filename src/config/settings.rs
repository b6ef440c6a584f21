//! The keys that the user set, each with where it was set, and typed access to them.

use super::{
    document::{self, Fault, Key, LARGEST_CONFIG, Node},
    keys::{self, KEYS, SECTIONS},
    name_of,
    origin::{Origin, Source},
    presets,
};
use crate::{
    error::{Error, Result, refuse},
    formats::text::{self, excerpt},
};
use serde::Serialize;
use std::{
    collections::BTreeMap,
    ops::RangeInclusive,
    path::{Path, PathBuf},
    sync::Arc,
};

/// A config before its defaults are filled in and its keys are checked against each other.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    entries: BTreeMap<&'static str, Entry>,
}

#[derive(Clone, Debug)]
struct Entry {
    value: Node,
    origin: Origin,
    author: Author,
}

/// Who set a key.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Author {
    BuiltIn,
    File,
    Flag,
}

impl Settings {
    /// Reads a config file or, if there is no such file, the built-in config of that name.
    pub fn open(path: &Path) -> Result<Self> {
        match presets::find(path) {
            Some(text) if !path.is_file() => {
                let mut settings = Self::parse(text.as_bytes(), &path.to_string_lossy(), Path::new(""))?;
                settings.entries.values_mut().for_each(|entry| entry.author = Author::BuiltIn);
                Ok(settings)
            }
            None if !path.exists() => {
                refuse!("{}: no such config; give a file, or a built-in one: {}", path.display(), presets::names())
            }
            _ => Self::read(path),
        }
    }

    pub fn read(path: &Path) -> Result<Self> {
        let bytes = text::read_limited(path, "config", LARGEST_CONFIG)?;
        Self::parse(&bytes, &path.to_string_lossy(), path.parent().unwrap_or(Path::new("")))
    }

    pub fn parse(bytes: &[u8], name: &str, folder: &Path) -> Result<Self> {
        if bytes.len() > LARGEST_CONFIG {
            refuse!("{name}: a config may be at most {} KiB", LARGEST_CONFIG / 1024);
        }
        let text = title_as_comment(&text::decode(bytes));
        if text.contains('\0') {
            refuse!("{name} is not text, so not a config; a file of data goes after --input");
        }
        let source = Arc::new(Source { name: name.into(), text, folder: folder.into() });
        let root = document::parse(&source.text).map_err(|Fault { cause, place }| {
            let place = source.at(place);
            Error::Input(format!("{place}: {cause} (a config is `key: value` lines, indented under their section)"))
        })?;
        let mut settings = Self::default();
        match root {
            Node::Empty => {}
            Node::Map(entries) => settings.insert_all("", entries, &source)?,
            _ => refuse!(
                "{}: expected `key: value` lines, with a space after each colon; `polarstair init` writes an example",
                Origin { source, number: 0 }
            ),
        }
        Ok(settings)
    }

    /// Overrides one key. `flag` is how the user wrote it.
    pub fn set(&mut self, key: &str, value: &str, flag: &str) -> Result<()> {
        // A name or a path stays text, whatever YAML would make of it.
        let value = if ["name", "code.frozen.file"].contains(&keys::normalise(key).as_str()) {
            Node::Text(value.to_owned())
        } else {
            document::parse(value).map_err(|fault| Error::Input(format!("{flag}: {}", fault.cause)))?
        };
        if value == Node::Empty {
            refuse!("{flag}: the value is missing; write KEY=VALUE, such as decoder.list=4");
        }
        let mut layer = Self::default();
        let source = Arc::new(Source { name: flag.into(), text: String::new(), folder: PathBuf::new() });
        layer.insert_all("", vec![(Key { text: key.into(), number: 0 }, value)], &source)?;
        for (key, entry) in layer.entries {
            let is_displaced = |old: &str| match key {
                "code.k" | "code.rate" => ["code.k", "code.rate", "code.modes", "code.block_modes"].contains(&old),
                "code.modes" => ["code.k", "code.rate"].contains(&old),
                "code.frozen" => old.starts_with("code.frozen."),
                "code.frozen.file" => old == "code.frozen",
                _ => false,
            };
            self.entries.retain(|old, _| !is_displaced(old));
            self.entries.insert(key, Entry { author: Author::Flag, ..entry });
        }
        Ok(())
    }

    fn insert_all(&mut self, prefix: &str, entries: Vec<(Key, Node)>, source: &Arc<Source>) -> Result<()> {
        for (written, value) in entries {
            let path = format!("{prefix}{}", keys::normalise(&written.text));
            let origin = Origin { source: source.clone(), number: written.number };
            let is_section = SECTIONS.contains(&path.as_str());
            if path == "link" && (value == Node::Empty || value == Node::Map(Vec::new())) {
                refuse!("{origin}: `link` is empty; put `data_bits: 32` and `line_bits: 16` under it, or remove it");
            }
            match (KEYS.iter().copied().find(|key| *key == path), value) {
                (_, Node::Map(inner)) if is_section || path == "code.frozen" => {
                    self.insert_all(&format!("{path}."), inner, source)?;
                }
                (None, Node::Empty) if is_section => {}
                (None, _) if is_section => {
                    refuse!(
                        "{origin}: `{path}` is a section; put `key: value` lines under it, with a space after each colon"
                    )
                }
                (None, _) => {
                    let path = excerpt(&path);
                    let hint = keys::nearest(&path).map(|key| format!("did you mean `{key}`?"));
                    let fix = hint.as_deref().unwrap_or("remove it. `polarstair init` writes a config with every key");
                    refuse!("{origin}: unknown key `{path}`; {fix}")
                }
                (Some(key), Node::Empty) => refuse!("{origin}: {key} has no value; give one, or remove the key"),
                (Some(key), value) => {
                    if let Some(earlier) = self.entries.insert(key, Entry { value, origin, author: Author::File }) {
                        refuse!("{}: {key} is set again further down; remove one of the two", earlier.origin);
                    }
                }
            }
        }
        Ok(())
    }

    #[cfg(any(test, fuzzing))]
    pub fn names_a_file(&self) -> bool {
        self.has("code.frozen.file")
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    /// The value of `key`, if it is set to a whole number.
    pub fn number(&self, key: &str) -> Option<usize> {
        self.get(key, "", whole_number).ok().flatten()
    }

    /// Whether `key` is set to a list in YAML's form.
    pub(super) fn is_list(&self, key: &str) -> bool {
        self.entries.get(key).is_some_and(|entry| matches!(entry.value, Node::List(_)))
    }

    pub(super) fn author_of(&self, key: &str) -> Option<Author> {
        self.entries.get(key).map(|entry| entry.author)
    }

    /// A sentence about `key`, which says where the key was set.
    pub(super) fn remark(&self, key: &str, text: impl std::fmt::Display) -> String {
        let origin = self.entries.get(key).map(|entry| format!("{}: ", entry.origin)).unwrap_or_default();
        format!("{origin}{key} {text}")
    }

    pub(super) fn error(&self, key: &str, cause: impl std::fmt::Display) -> Error {
        Error::Input(self.remark(key, cause))
    }

    /// Whether `key` is set to this value, as a resolved config would write it.
    pub(super) fn says(&self, key: &str, value: &serde_json::Value) -> bool {
        self.entries.get(key).is_some_and(|entry| document::parse(&value.to_string()).as_ref() == Ok(&entry.value))
    }

    pub(super) fn without(&self, keys: &[&str]) -> Self {
        let mut settings = self.clone();
        settings.entries.retain(|key, _| !keys.contains(key));
        settings
    }

    /// The value of `key` as read by `read`, or an error that says what was `wanted`.
    pub(super) fn get<T>(&self, key: &str, wanted: &str, read: impl Fn(&str) -> Option<T>) -> Result<Option<T>> {
        match self.entries.get(key).map(|entry| &entry.value) {
            None => Ok(None),
            Some(Node::Text(text)) => self.item(key, wanted, text.trim(), &read).map(Some),
            Some(_) => Err(self.error(key, format!("must be {wanted}, not a list or a section"))),
        }
    }

    fn item<T>(&self, key: &str, wanted: &str, text: &str, read: impl Fn(&str) -> Option<T>) -> Result<T> {
        read(text).ok_or_else(|| self.error(key, format!("must be {wanted}, not `{}`", excerpt(text))))
    }

    /// A list, in YAML's form or as items between spaces, semicolons or commas.
    pub(super) fn list<T>(&self, key: &str, wanted: &str, read: impl Fn(&str) -> Option<T>) -> Result<Option<Vec<T>>> {
        let Some(entry) = self.entries.get(key) else { return Ok(None) };
        let nodes = if let Node::List(nodes) = &entry.value { &nodes[..] } else { std::slice::from_ref(&entry.value) };
        let mut items = Vec::new();
        for node in nodes {
            let Node::Text(text) = node else { return Err(self.error(key, format!("must be {wanted}"))) };
            match read(text) {
                Some(item) => items.push(item),
                None => {
                    for part in text.split([' ', ';', ',']).filter(|part| !part.is_empty()) {
                        items.push(self.item(key, wanted, part, &read)?);
                    }
                }
            }
        }
        Ok(Some(items))
    }

    pub(super) fn integer(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        let wanted = format!("a whole number from {} to {}", range.start(), range.end());
        self.get(key, &wanted, |text| whole_number(text).filter(|value| range.contains(value)))
    }

    pub(super) fn power_of_two(&self, key: &str, range: RangeInclusive<usize>) -> Result<Option<usize>> {
        let wanted = format!("a power of two from {} to {}", range.start(), range.end());
        self.get(key, &wanted, |text| {
            whole_number(text).filter(|value| value.is_power_of_two() && range.contains(value))
        })
    }

    pub(super) fn real(&self, key: &str, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        let wanted = format!("a number from {} to {}", range.start(), range.end());
        self.get(key, &wanted, |text| text::number(text).filter(|value| range.contains(value)))
    }

    pub(super) fn flag(&self, key: &str) -> Result<Option<bool>> {
        self.get(key, "true or false", |text| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        })
    }

    pub(super) fn choice<T: Serialize + Copy>(&self, key: &str, choices: &[T]) -> Result<Option<T>> {
        let names: Vec<String> = choices.iter().map(name_of).collect();
        self.get(key, &format!("one of {}", names.join(", ")), |text| {
            let index = names.iter().position(|name| keys::normalise(name) == keys::normalise(text));
            index.map(|index| choices[index])
        })
    }

    pub fn frozen_file(&self) -> Result<Option<PathBuf>> {
        let key = "code.frozen.file";
        self.get(key, "a path", |text| Some(self.entries[key].origin.source.folder.join(text)))
    }
}

pub(super) fn whole_number(text: &str) -> Option<usize> {
    let value = text.trim().parse::<f64>().ok()?;
    (value.fract() == 0.0 && (0.0..1e9).contains(&value)).then_some(value as usize)
}

/// Turns a line of prose above the first key into a comment.
///
/// A line that starts with a key's name is kept: it is a setting that lost its colon.
fn title_as_comment(text: &str) -> String {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let Some(first) = lines.next() else { return text.to_owned() };
    let first_word = keys::normalise(first.split([' ', '=']).next().unwrap_or_default());
    let is_key = KEYS.iter().any(|key| *key == first_word || key.split('.').any(|part| part == first_word));
    let is_title = first.starts_with(char::is_alphabetic) && !first.contains(':') && !is_key;
    if !is_title || lines.next().is_none() {
        return text.to_owned();
    }
    let index = text.lines().position(|line| line.trim() == first);
    text.lines()
        .enumerate()
        .map(|(line, text)| if Some(line) == index { "\n".into() } else { format!("{text}\n") })
        .collect()
}
