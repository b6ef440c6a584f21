//! Every combination of some config values.

use super::Settings;
use crate::error::{Result, refuse};
use serde_json::{Map, Value, json};

const MOST_DESIGNS: usize = 1000;

/// One design of a sweep, before it is known to be possible.
pub struct Combination {
    pub settings: Settings,
    /// Its value on each axis, under the key as the user wrote it.
    pub values: Map<String, Value>,
}

fn full_key(key: &str) -> &str {
    match key.to_lowercase().as_str() {
        "n" => "code.n",
        "k" => "code.k",
        "mode" => "code.block_modes",
        "w" | "window" => "decoder.window",
        "llr_bits" => "decoder.llr_bits",
        "rows" => "code.rows",
        "rows_per_clock" => "hardware.rows_per_clock",
        "cores" => "hardware.cores",
        _ => key,
    }
}

/// Each axis is a key and its values between commas. The last one changes fastest.
pub fn combinations(base: Settings, axes: &[(&str, &str)]) -> Result<Vec<Combination>> {
    let mut combinations = vec![Combination { settings: base, values: Map::new() }];
    for (index, &(key, values)) in axes.iter().enumerate() {
        if axes[..index].iter().any(|(other, _)| full_key(other) == full_key(key)) {
            refuse!("--sweep {key} is given twice; list all of its values in one");
        }
        if combinations.len() * values.split(',').count() > MOST_DESIGNS {
            refuse!("a sweep may have at most {MOST_DESIGNS} designs; sweep fewer values");
        }
        let mut longer = Vec::new();
        for shorter in &combinations {
            for value in values.split(',') {
                let mut settings = shorter.settings.clone();
                let mut values = shorter.values.clone();
                settings.set(full_key(key), value, "--sweep")?;
                values.insert(key.into(), serde_json::from_str(value).unwrap_or(json!(value.trim())));
                longer.push(Combination { settings, values });
            }
        }
        combinations = longer;
    }
    Ok(combinations)
}
