//! `manifest.json`: what was built, for programs to read.

use crate::{
    flow::files::{Files, digest},
    hdl::Signal,
    hw::{Design, Top},
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use std::collections::BTreeMap;

pub const NAME: &str = "manifest.json";
pub const GENERATOR: &str = "polarstair";

/// The part that a later run reads, to tell its own files from the user's.
#[derive(Serialize, Deserialize)]
pub struct Contents {
    pub generator: String,
    /// Each file's digest.
    pub files: BTreeMap<String, String>,
}

#[derive(Serialize)]
pub struct Manifest {
    format: u32,
    version: &'static str,
    config: Value,
    row_bits: usize,
    data_bits: usize,
    block_rows: usize,
    rows_per_clock: usize,
    tail_blocks: usize,
    frozen: Vec<usize>,
    /// σ, for the diagonal interleavers.
    permutation: Option<Vec<usize>>,
    /// s: Π takes (r, j) to ((r + s_j) mod R, σ(j)).
    row_shifts: Option<Vec<usize>>,
    crc_polynomial: Option<u32>,
    number_format: Value,
    encoder: Value,
    decoder: Value,
    #[serde(flatten)]
    pub contents: Contents,
}

impl Manifest {
    pub fn new(design: &Design, files: &Files) -> Self {
        let (spec, code, llr) = (&design.spec, &design.spec.code, design.spec.decoder.llr);
        let port = |port: Signal| json!({ "name": port.name, "direction": port.direction, "width": port.width, "doc": port.doc });
        let describe = |top: &Top| {
            json!({
                "module": design.top_name(top),
                "latency_cycles": top.latency,
                "info_bits_per_cycle": design.info_bits_per_cycle(top),
                "ports": top.unit.module.all_ports().into_iter().map(port).collect::<Vec<_>>(),
            })
        };
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            config: spec.resolved(),
            row_bits: spec.row_bits(),
            data_bits: spec.data_bits(),
            block_rows: spec.block_rows(),
            rows_per_clock: spec.rows_per_clock(),
            tail_blocks: spec.tail_blocks(),
            frozen: code.frozen.frozen().collect(),
            permutation: code.interleaver.sigma().filter(|_| code.is_staircase()).map(Vec::from),
            row_shifts: code.interleaver.shifts().filter(|_| code.is_staircase()).map(Vec::from),
            crc_polynomial: (code.crc.bits() > 0).then(|| 1 << code.crc.bits() | code.crc.polynomial()),
            number_format: json!({
                "llr_bits": llr.bits,
                "encoding": "two's complement",
                "positive_means": 0,
                "max": llr.max(),
                "amplitude": llr.amplitude,
            }),
            encoder: describe(&design.encoder),
            decoder: describe(&design.decoder),
            contents: Contents {
                generator: GENERATOR.into(),
                files: files.iter().map(|(name, text)| (name.clone(), digest(text))).collect(),
            },
        }
    }
}
