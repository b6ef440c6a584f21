//! The endpoint's part of the testbench: its clocks, its instance and its vector files.

use super::{
    endpoint_vectors::EndpointVectors,
    files::{Files, fill},
    testbench::{half_period_ps, hex, in_ns, patience},
    vectors::{Beat, beat_ports},
};
use crate::{
    code::Endpoint,
    hdl::{
        Direction, Module,
        Role::{self, StreamIn, StreamOut},
        Signal,
        StreamPart::{Data, Keep, Last, Ready, Valid},
    },
    hw::Design,
};
use std::sync::Arc;

/// A line that is so slow that a run would take more clocks than this is run faster, as far as the cores allow.
const MOST_CLOCKS: f64 = (1 << 18) as f64;
/// The periods of the line's clock in which a reset reaches `tx_data`.
const RESET_LINE_PERIODS: u64 = 5;

/// An endpoint, and the timing of the bench around it. It is the same on every back end.
pub struct EndpointBench<'a> {
    pub module: &'a Arc<Module>,
    pub endpoint: &'a Endpoint,
    pub vectors: &'a EndpointVectors,
    pub line_mhz: f64,
    pub half_period_ps: u64,
    pub line_half_period_ps: u64,
    /// The periods that `clk` leaves out after its one clock of reset, while that crosses to the line's clocks.
    /// Otherwise the timing of the run would depend on what the synchronisers held at power-up.
    pub pause: u64,
    /// The clocks to wait for `link_up`, or for a beat.
    pub patience: usize,
    /// The clocks to go on after the last beat, so that one too many shows.
    pub tail: usize,
    /// Makes its stalls differ from those of the other tops.
    pub salt: u32,
}

impl<'a> EndpointBench<'a> {
    /// `None` if the design has no endpoint.
    pub fn new(design: &'a Design, vectors: Option<&'a EndpointVectors>) -> Option<Self> {
        let top = design.endpoint.as_ref()?;
        let endpoint = design.spec.endpoint.as_ref()?;
        let vectors = vectors?;
        let link = &endpoint.link;
        let clock_mhz = design.spec.hardware.clock_mhz;
        let frame_words = link.frame_bits() as f64 / link.line_bits as f64;

        // The link comes up, and then the data follows. Each takes about a window and a few frames.
        let data_blocks = (8 * vectors.packets.concat().len()).div_ceil(endpoint.in_mode(0).block_data_bits().max(1));
        let frames = (2 * link.window + data_blocks).div_ceil(link.frame_blocks) + 6;
        let slowest_mhz = (clock_mhz * frames as f64 * frame_words / MOST_CLOCKS * 100.0).ceil() / 100.0;
        let line_mhz = endpoint.line_mhz.max(slowest_mhz.min(top.max_line_mhz));

        let clocks = |line_words: f64| (line_words * clock_mhz / line_mhz).ceil() as usize;
        let line_half_period_ps = half_period_ps(line_mhz);
        let half_period_ps = half_period_ps(clock_mhz);
        Some(Self {
            module: &top.unit.module,
            endpoint,
            vectors,
            line_mhz,
            half_period_ps,
            line_half_period_ps,
            pause: (RESET_LINE_PERIODS * line_half_period_ps).div_ceil(half_period_ps),
            patience: clocks((link.timeout_frames() + 4) as f64 * frame_words + patience(design) as f64),
            tail: clocks(frame_words),
            salt: design.tops().count() as u32,
        })
    }

    /// Each status output, with its name among those of all tops.
    pub fn status_ports(&self) -> impl Iterator<Item = (String, &'a Signal)> + use<'a> {
        let ports = self.module.ports(Direction::Output).filter(|(_, port)| matches!(port.role, Role::Status(_)));
        ports.map(|(_, port)| (format!("endpoint_{}", port.name), port))
    }

    fn width_of(&self, role: Role) -> usize {
        self.module.port_for(role).map_or(0, |port| port.width)
    }

    /// The bench's signal for a port. The outputs of AXI4-Lite have none.
    fn signal_for(&self, port: &Signal) -> String {
        let data_bits = self.width_of(StreamIn(Data));
        match (port.role, port.direction) {
            (Role::Clock, _) if port.domain == 0 => "endpoint_clk".into(),
            (Role::Clock, _) => "endpoint_line_clk".into(),
            (Role::Reset, _) => "endpoint_rst".into(),
            (Role::ResetLow, _) => "!endpoint_rst".into(),
            (StreamIn(Data), _) => format!("endpoint_in_data[0 +: {data_bits}]"),
            (StreamIn(Keep), _) => format!("endpoint_in_data[{data_bits} +: {}]", port.width),
            (StreamIn(Valid), _) => "endpoint_in_valid".into(),
            (StreamIn(Ready), _) => "endpoint_in_ready".into(),
            (StreamIn(Last), _) => "endpoint_in_last".into(),
            (StreamOut(Valid), _) => "endpoint_out_valid".into(),
            (StreamOut(Ready), _) => "endpoint_out_ready".into(),
            (StreamOut(Last), _) => "endpoint_out_last".into(),
            (StreamOut(_), _) => {
                let below = beat_ports(self.module).into_iter().take_while(|(name, _)| *name != port.name);
                format!("endpoint_out_data[{} +: {}]", below.map(|(_, width)| width).sum::<usize>(), port.width)
            }
            (Role::Line, Direction::Input) => "endpoint_rx_data".into(),
            (Role::Line, _) => "endpoint_tx_data".into(),
            (Role::Status(_), _) => format!("endpoint_{}", port.name),
            (_, Direction::Input) => format!("{}'d0", port.width),
            _ => String::new(),
        }
    }

    fn wires(&self) -> String {
        let mut wires = String::new();
        if !self.endpoint.has_packets() {
            wires += "    assign endpoint_out_last = 1'b0;\n";
        }
        for (name, Signal { width, .. }) in self.status_ports() {
            let total = if *width < 32 { format!("{{{}'d0, {name}}}", 32 - width) } else { name.clone() };
            wires += &format!("    wire [{}:0] {name};\n    wire [31:0] {name}_total = {total};\n", width - 1);
        }
        wires
    }

    /// The endpoint and its tester, as they stand in the module `testbench`.
    pub fn instance(&self, design: &Design) -> String {
        let connection = |port: &Signal| format!("\n        .{}({})", port.name, self.signal_for(port));
        let connections: Vec<String> = self.module.all_ports().iter().map(connection).collect();
        let status: Vec<String> = self.status_ports().map(|(name, _)| format!("\n            {name}")).collect();
        let data_bits = self.width_of(StreamIn(Data));
        let keep_bits = self.width_of(StreamIn(Keep));
        fill(
            include_str!("../../testbenches/endpoint.v.in"),
            &[
                ("module", &format!("{}_{}", design.spec.name, self.module.name)),
                ("wires", &self.wires()),
                ("connections", &connections.join(",")),
                ("status", &status.join(",")),
                ("line_mhz", &self.line_mhz),
                ("half_period", &in_ns(self.half_period_ps)),
                ("line_half_period", &in_ns(self.line_half_period_ps)),
                ("pause", &self.pause),
                ("patience", &self.patience),
                ("tail", &self.tail),
                ("data_bits", &data_bits),
                ("keep_bits", &keep_bits),
                ("beat_bits", &(data_bits + keep_bits)),
                ("line_bits", &self.endpoint.link.line_bits),
                ("level_bits", &self.vectors.level_bits),
                ("levels", &self.vectors.levels.len()),
                ("salt", &self.salt),
            ],
        )
    }

    pub fn files(&self) -> Files {
        let EndpointVectors { traffic, levels, level_bits, .. } = self.vectors;
        let bits = |level: i32| (0..*level_bits).map(move |bit| level >> bit & 1 == 1);
        let levels: Vec<Beat> = levels.iter().map(|pair| pair.iter().copied().flat_map(bits).collect()).collect();
        Files::from([
            ("testbench/endpoint_tester.v".into(), include_str!("../../testbenches/endpoint_tester.v").into()),
            ("testbench/endpoint_in.hex".into(), hex(&traffic.inputs)),
            ("testbench/endpoint_out.hex".into(), hex(&traffic.outputs)),
            ("testbench/endpoint_levels.hex".into(), hex(&levels)),
        ])
    }
}
