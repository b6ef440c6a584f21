//! `manifest.json`: what was built, for programs to read.

use crate::{
    code::Lane,
    flow::{
        files::{Files, digest},
        mode_figures::ModeFigures,
    },
    hdl::{Module, Signal},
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
    /// The first rows of a block. The others are the outer code's parity.
    data_rows: usize,
    rate: f64,
    rows_per_clock: usize,
    tail_blocks: usize,
    frozen: Vec<usize>,
    /// With any, the sizes and rates elsewhere are those of the greatest K.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    modes: Vec<ModeFigures>,
    /// σ, for the diagonal interleavers.
    permutation: Option<Vec<usize>>,
    /// s: Π takes (r, j) to ((r + s_j) mod R, σ(j)).
    row_shifts: Option<Vec<usize>>,
    crc_polynomial: Option<u32>,
    /// The bits of each lane of the outer code, and its field's polynomial.
    outer_lanes: Option<Vec<Value>>,
    number_format: Value,
    encoder: Value,
    decoder: Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    transmitter: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    receiver: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    link: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    endpoint: Option<Value>,
    #[serde(flatten)]
    pub contents: Contents,
}

impl Manifest {
    pub fn new(design: &Design, files: &Files) -> Self {
        let spec = &design.spec;
        let code = &design.spec.code;
        let llr = design.spec.decoder.llr;
        let lane = |lane: &Lane| json!({ "bits": lane.bits(), "polynomial": lane.polynomial() });
        let describe = |top: &Top| {
            json!({
                "module": design.top_name(top),
                "latency_cycles": top.latency,
                "info_bits_per_cycle": design.info_bits_per_cycle(top),
                "ports": ports(&top.unit.module),
            })
        };
        Self {
            format: 1,
            version: env!("CARGO_PKG_VERSION"),
            config: spec.resolved(),
            row_bits: spec.row_bits(),
            data_bits: spec.data_bits(),
            block_rows: spec.block_rows(),
            data_rows: spec.data_rows(),
            rate: spec.staying_in(code.fastest_mode()).rate(),
            rows_per_clock: spec.rows_per_clock(),
            tail_blocks: spec.tail_blocks(),
            frozen: code.frozen.frozen().collect(),
            modes: ModeFigures::of(design),
            permutation: code.interleaver.sigma().filter(|_| code.is_staircase()).map(Vec::from),
            row_shifts: code.interleaver.shifts().filter(|_| code.is_staircase()).map(Vec::from),
            crc_polynomial: (code.crc.bits() > 0).then(|| 1 << code.crc.bits() | code.crc.polynomial()),
            outer_lanes: code.outer.as_ref().map(|outer| outer.lanes.iter().map(lane).collect()),
            number_format: json!({
                "llr_bits": llr.bits,
                "encoding": if llr.is_hard() { "hard decision" } else { "two's complement" },
                "positive_means": 0,
                "max": llr.max(),
                "amplitude": llr.amplitude,
            }),
            encoder: describe(&design.encoder),
            decoder: describe(&design.decoder),
            transmitter: design.link.as_ref().map(|[transmitter, _]| describe(transmitter)),
            receiver: design.link.as_ref().map(|[_, receiver]| describe(receiver)),
            link: spec.link.map(|link| {
                json!({ "payload_bits": link.payload_bits, "frame_blocks": link.frame_blocks, "frame_bits": link.frame_bits() })
            }),
            endpoint: endpoint(design),
            contents: Contents {
                generator: GENERATOR.into(),
                files: files.iter().map(|(name, text)| (name.clone(), digest(text))).collect(),
            },
        }
    }
}

fn ports(module: &Module) -> Vec<Value> {
    let port = |port: Signal| {
        json!({
            "name": port.name,
            "direction": port.direction,
            "width": port.width,
            "doc": port.doc,
            "role": port.role.name(),
            "clock": module.clock_of(&port).map(|clock| &clock.name),
        })
    };
    module.all_ports().into_iter().map(port).collect()
}

fn endpoint(design: &Design) -> Option<Value> {
    let (top, endpoint) = design.endpoint.as_ref().zip(design.spec.endpoint)?;
    Some(json!({
        "module": format!("{}_{}", design.spec.name, top.unit.module.name),
        "line_mbps": endpoint.line_mbps(),
        "net_mbps": endpoint.net_mbps(),
        "max_line_mhz": top.max_line_mhz,
        "latency_cycles": top.latency,
        "ports": ports(&top.unit.module),
    }))
}
