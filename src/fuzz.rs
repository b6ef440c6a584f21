//! One entry for each parser, for the fuzz targets and for the property tests below. None may panic.

use crate::{
    ber::{Results, Shard, parse_decibels, plot::Plot},
    config::{Settings, Spec},
    formats::{
        frozen::{self, Convention, Expected, Marks, Order},
        llrs::{Format, Iq, Orientation, Reading, sigmf},
    },
    stream::{Decoding, LlrMapping, ProbabilityOf},
};
use clap::ValueEnum;
use std::path::Path;

/// A config that is accepted must also survive being written out and read back.
pub fn config(bytes: &[u8]) {
    let Ok(settings) = Settings::parse(bytes, "fuzz", Path::new("")) else { return };
    if let Some(spec) = (!settings.names_a_file()).then(|| settings.resolve().ok()).flatten() {
        assert_eq!(Spec::from_yaml(&spec.resolved().to_string()).ok(), Some(spec));
    }
}

/// The first byte chooses what the config expects.
pub fn frozen_set(bytes: &[u8]) {
    let Some((&choice, bytes)) = bytes.split_first() else { return };
    let choice = usize::from(choice);
    let expected = Expected {
        overlap: &[],
        n: 16,
        len: 8 << (choice & 1),
        count: 1 + (choice >> 1) % 7,
        order: [None, Some(Order::MostReliableFirst), Some(Order::LeastReliableFirst)][choice / 16 % 3],
        marks: [None, Some(Marks::Frozen), Some(Marks::Information)][choice / 48 % 3],
        convention: Convention { first: choice / 144, is_bit_reversed: choice >= 200, is_mirrored: choice >= 228 },
    };
    if let Ok(frozen::Reading { set, .. }) = frozen::parse(bytes, expected) {
        assert_eq!((set.len(), set.frozen().count()), (expected.len, expected.count));
    }
}

/// The first byte chooses the format and the decoder, and the second how the values are taken.
pub fn llr_stream(bytes: &[u8]) {
    let Some((&[choice, flags], bytes)) = bytes.split_first_chunk() else { return };
    let formats = Format::value_variants();
    let choice = usize::from(choice);
    let flags = usize::from(flags);
    let config = [
        "{code: {n: 16}, decoder: {window: 2}}",
        "{code: {n: 8, coupling: none}, decoder: {algorithm: soft-scl, list: 2, arithmetic: float}}",
    ];
    let spec = Spec::from_yaml(config[choice & 1]).expect("the config is valid");
    let reading = Reading {
        iq: [None, Some(Iq::Bpsk), Some(Iq::Qpsk), None][flags & 3],
        skip: flags as u64 >> 2 & 1,
        skip_columns: flags >> 3 & 1,
        is_big_endian: flags & 32 != 0,
        sample_bits: (flags & 64 != 0).then_some(5),
        orientation: if flags & 128 != 0 { Orientation::SWAPPED } else { Orientation::default() },
        ..formats[choice / 2 % formats.len()].into()
    };
    if let Ok(samples) = reading.open(bytes) {
        let probabilities = (flags & 16 != 0).then_some(ProbabilityOf::One);
        let mapping = LlrMapping { offset: samples.middle, probabilities, ..LlrMapping::default() };
        let _ = Decoding { mapping, reading: Some(reading), ..Decoding::default() }.run(
            &spec,
            samples,
            &mut std::io::sink(),
            &mut |_| {},
        );
    }
}

pub fn sigmf_metadata(bytes: &[u8]) {
    if let Ok(element) = sigmf::element(bytes) {
        assert!(element.numbers(&[0; 16]).iter().all(|&value| value == 0.0));
    }
}

/// Result files, and the flags that have a syntax of their own.
pub fn results(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let _ = (parse_decibels("--ebn0", &text), text.parse::<Shard>());
    if let Some((key, value)) = text.split_once('=') {
        let _ = Settings::default().set(key, value, "--set");
    }
    if let Ok(results) = Results::parse(bytes) {
        let _ = Plot { title: "", results: std::slice::from_ref(&results), labels: &[], published: false }.to_svg();
        let _ = (results.to_csv(), Results::merge(vec![results]));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::seeded;
    use proptest::{collection::vec, prelude::*, sample::Index};

    /// Good files with a few bytes changed, dropped or added.
    fn damaged(samples: &'static [&'static [u8]]) -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![any::<u8>(), proptest::sample::select(&b"0123456789 ,;:\n-.e[]{}\"#"[..])];
        (any::<Index>(), vec((any::<Index>(), byte, 0..3), 0..6)).prop_map(|(sample, edits)| {
            let mut bytes = sample.get(samples).to_vec();
            for (place, byte, kind) in edits {
                let place = place.index(bytes.len());
                bytes.splice(place..place + usize::from(kind > 0), (kind < 2).then_some(byte));
            }
            bytes
        })
    }

    macro_rules! seeds {
        ($target:literal: $($name:literal),*) => {
            &[$(include_bytes!(concat!("../tests/data/seeds/", $target, "/", $name))),*]
        };
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn configs(bytes in damaged(&[include_bytes!("../tests/data/seeds/config/flow"), include_bytes!("../configs/best.yaml")])) {
            super::config(&bytes);
        }

        #[test]
        fn frozen_sets(bytes in damaged(seeds!("frozen_set": "sequence", "mask", "matlab"))) {
            super::frozen_set(&bytes);
        }

        #[test]
        fn llr_streams(bytes in damaged(seeds!("llr_stream": "text", "npy", "fortran", "table", "pairs", "probabilities", "complex", "unsigned"))) {
            super::llr_stream(&bytes);
        }

        #[test]
        fn sigmf_metadata(bytes in damaged(seeds!("sigmf_metadata": "ci16"))) {
            super::sigmf_metadata(&bytes);
        }

        #[test]
        fn results_and_flags(bytes in damaged(&[include_bytes!("../tests/data/results-format-1.json"), b"2:0.25:4,5", b"code.n=64"])) {
            super::results(&bytes);
        }
    }
}
