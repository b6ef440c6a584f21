//! The configs of `configs/`, built into the binary.

use std::path::Path;

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../configs/", $name, ".yaml")))),*]
    };
}

/// Each built-in config's name and text.
pub const PRESETS: &[(&str, &str)] = presets![
    "default",
    "gain",
    "speed",
    "wide",
    "optical-7",
    "optical-15",
    "optical-25",
    "optical-33",
    "direct",
    "best",
    "dual",
    "fast",
    "large",
    "ice40",
    "polar-sc",
    "polar-soft",
    "paper-n64",
    "paper-n128",
    "paper-n256",
    "paper-interleavers",
    "paper-crc",
    "paper-like",
    "example"
];

/// The built-in config called `name`, `name.yaml` or `configs/name.yaml`.
pub fn find(path: &Path) -> Option<&'static str> {
    let path = path.strip_prefix("configs").unwrap_or(path).to_str()?;
    let wanted = path.strip_suffix(".yaml").unwrap_or(path);
    PRESETS.iter().find(|(name, _)| *name == wanted).map(|(_, text)| *text)
}

pub fn names() -> String {
    PRESETS.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
}
