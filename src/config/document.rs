//! YAML to a small tree, within limits that keep any input cheap.

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::{cell::Cell, fmt};

pub const LARGEST_CONFIG: usize = 64 << 10;
const DEEPEST: usize = 8;
/// Counted after aliases are expanded, as is the text.
const MOST_VALUES: usize = 4096;

/// A YAML value. Scalars stay text, so that `64` and `"64"` are the same.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Empty,
    Text(String),
    List(Vec<Node>),
    Map(Vec<(String, Node)>),
}

pub fn parse(text: &str) -> Result<Node, String> {
    // The YAML scanner takes quadratic time in the depth of brackets, before any visitor runs.
    if text.matches(['[', '{']).count() > 256 {
        return Err(format!("too many brackets; a config nests at most {DEEPEST} levels deep"));
    }
    let budget = Cell::new(MOST_VALUES * 16 + LARGEST_CONFIG);
    // YAML forbids tabs. One counts as the file's own step of indentation.
    let indents = text.lines().map(|line| line.len() - line.trim_start_matches(' ').len());
    let text = text.replace('\t', &" ".repeat(indents.filter(|&spaces| spaces > 0).fold(4, usize::min)));
    let mut documents = Vec::new();
    for document in yaml_serde::Deserializer::from_str(&text).take(8) {
        let node = Limited { depth: 0, budget: &budget }.deserialize(document).map_err(|error| error.to_string())?;
        documents.extend((node != Node::Empty).then_some(node));
    }
    if documents.len() > 1 {
        return Err("there is more than one YAML document; remove the `---` between them".into());
    }
    Ok(documents.pop().unwrap_or(Node::Empty))
}

#[derive(Clone, Copy)]
struct Limited<'a> {
    depth: usize,
    /// Bytes left: a value costs 16 and its text.
    budget: &'a Cell<usize>,
}

impl Limited<'_> {
    fn spend<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        let left = self.budget.get().checked_sub(bytes);
        self.budget.set(left.ok_or_else(|| E::custom("too many values once aliases are expanded; remove some"))?);
        Ok(())
    }

    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

impl<'de> DeserializeSeed<'de> for Limited<'_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        if self.depth > DEEPEST {
            return Err(de::Error::custom(format!("a config nests at most {DEEPEST} levels deep")));
        }
        self.spend(16)?;
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars_as_text {
    ($($method:ident($type:ty)),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<Node, E> {
            let text = value.to_string();
            self.spend(text.len())?;
            Ok(Node::Text(text))
        }
    )*};
}

impl<'de> Visitor<'de> for Limited<'_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a value, a list or keys, with no `!` tag")
    }

    scalars_as_text!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_unit<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_none<E>(self) -> Result<Node, E> {
        Ok(Node::Empty)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Node, A::Error> {
        std::iter::from_fn(|| items.next_element_seed(self.deeper()).transpose())
            .collect::<Result<_, _>>()
            .map(Node::List)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let mut entries = Vec::new();
        while let Some(key) = map.next_key_seed(self.deeper())? {
            let Node::Text(key) = key else { return Err(de::Error::custom("a key must be a word")) };
            entries.push((key, map.next_value_seed(self.deeper())?));
        }
        Ok(Node::Map(entries))
    }
}
