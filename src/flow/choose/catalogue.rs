//! The codes whose error rates were measured, and the configs that were routed. `scripts/catalogue.py` writes both.

use crate::{config::Spec, flow::resources::Resources};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
pub struct Catalogue {
    pub codes: Vec<MeasuredCode>,
}

#[derive(Deserialize)]
pub struct MeasuredCode {
    /// The `code` and `decoder` sections.
    pub config: Value,
    /// Where its BER falls to 1e-6.
    pub ebn0_db: f64,
    /// The built-in configs of this code that were placed and routed.
    pub routed: Vec<Routed>,
}

/// The figures are for the encoder and the decoder together.
#[derive(Deserialize)]
pub struct Routed {
    pub name: String,
    pub device: String,
    /// The decoder's. The encoder is no slower.
    pub mhz: f64,
    #[serde(flatten)]
    pub resources: Resources,
}

impl Catalogue {
    pub fn built_in() -> Self {
        serde_json::from_str(include_str!("catalogue.json")).expect("catalogue.json is valid")
    }
}

impl MeasuredCode {
    /// Whether `spec` has this code and decoder.
    pub fn is_of(&self, spec: &Spec) -> bool {
        Spec::from_yaml(&self.config.to_string()).expect("the catalogue's configs are valid").decodes_like(spec)
    }
}

/// Where the BER falls to 1e-6 without a link, if the catalogue has this code and decoder.
pub fn catalogued_ebn0(spec: &Spec) -> Option<f64> {
    Catalogue::built_in().codes.iter().find(|code| code.is_of(spec)).map(|code| code.ebn0_db)
}

/// What a link's overhead adds to the Eb/N0 of its code.
pub fn link_cost_db(spec: &Spec) -> f64 {
    10.0 * libm::log10(spec.code.rate() / spec.rate())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{config::presets, testing::spec};
    use std::path::Path;

    #[test]
    fn each_routed_config_is_the_code_that_it_is_listed_under() {
        let codes = Catalogue::built_in().codes;
        let pairs: Vec<_> =
            codes.iter().flat_map(|code| code.routed.iter().map(move |routed| (code, routed))).collect();
        assert!(!pairs.is_empty());
        for (code, Routed { name, .. }) in pairs {
            let built_in = spec(presets::find(Path::new(name)).unwrap());
            assert!(code.is_of(&built_in), "{name}: run catalogue.py");
        }
    }
}
