//! Tells a decimal comma from a separating one.

use super::is_separator;

/// What a comma between two digits means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comma {
    Separator,
    DecimalMark,
    /// Every line is like `1,5`: one number or two.
    Unclear,
}

impl Comma {
    /// A comma is a decimal mark if no number has a point and something else separates the numbers.
    pub(super) fn used_in(sample: &str) -> Self {
        let is_data = |line: &&str| line.chars().all(|c| !c.is_alphabetic() || matches!(c, 'e' | 'E'));
        let lines: Vec<&str> = sample.lines().filter_map(|line| line.split('#').next()).filter(is_data).collect();
        let fields = |line: &str| -> Vec<String> {
            let mut quoted = false;
            let outside_quotes = |c: char| {
                quoted ^= c == '"';
                c == '"' || c != ',' && is_separator(c) || c == ',' && !quoted && line.contains('"')
            };
            line.split(outside_quotes).filter(|field| !field.is_empty()).map(str::to_owned).collect()
        };
        let rows: Vec<Vec<String>> = lines.iter().map(|line| fields(line)).collect();
        let is_decimal = |field: &String| {
            field.split_once(',').is_some_and(|(whole, fraction)| {
                whole.ends_with(|c: char| c.is_ascii_digit())
                    && fraction.starts_with(|c: char| c.is_ascii_digit())
                    && !fraction.contains(',')
            })
        };
        let with_comma: Vec<&String> = rows.iter().flatten().filter(|field| field.contains(',')).collect();
        if with_comma.is_empty() || !with_comma.into_iter().all(is_decimal) || lines.iter().any(|l| l.contains('.')) {
            Self::Separator
        } else if rows.iter().any(|row| row.len() > 1) || lines.iter().any(|line| line.contains(['"', ';'])) {
            Self::DecimalMark
        } else {
            Self::Unclear
        }
    }
}
