//! A source and a sink in the built-in simulator. They stall exactly as `testbenches/stream_tester.v` does.

use super::Observed;
use crate::{
    flow::{
        testbench::Stalls,
        vectors::{Beat, Traffic, beat_ports},
    },
    hdl::{
        Circuit, Net, Role,
        Role::{StreamIn, StreamOut},
        StreamPart::{Data, Keep, Last, Ready, Sideband, Valid},
    },
};

/// The net that is always 0.
const ZERO: Net = 0;

fn xorshift(mut state: u32) -> u32 {
    state ^= state << 13;
    state ^= state >> 17;
    state ^ state << 5
}

pub struct StreamTester<'a> {
    traffic: &'a Traffic,
    /// Each with `tlast` on top.
    input: Vec<Net>,
    output: Vec<Net>,
    /// The output's `tkeep`, if it has one. A byte that is not kept is read as zero.
    keep: Vec<Net>,
    /// The input's valid and ready, and the output's.
    handshake: [Net; 4],
    threshold: u32,
    random: u32,
    offered: usize,
    is_input_free: bool,
    stalled_output: Option<Beat>,
    /// Unstalled clocks since the last beat.
    pub quiet: usize,
    pub observed: Observed,
}

impl<'a> StreamTester<'a> {
    pub fn new(circuit: &Circuit, traffic: &'a Traffic, stalls: Stalls, salt: u32) -> Self {
        let module = &circuit.scope().module;
        let nets = |role: Role| module.port_for(role).map_or_else(Vec::new, |port| circuit.nets(&port.name));
        let mut output: Vec<Net> = beat_ports(module).iter().flat_map(|(port, _)| circuit.nets(port)).collect();
        output.push(nets(StreamOut(Last)).first().copied().unwrap_or(ZERO));
        Self {
            traffic,
            input: [Data, Keep, Sideband, Last].into_iter().flat_map(|part| nets(StreamIn(part))).collect(),
            output,
            keep: nets(StreamOut(Keep)),
            handshake: [StreamIn(Valid), StreamIn(Ready), StreamOut(Valid), StreamOut(Ready)].map(|role| nets(role)[0]),
            threshold: stalls.threshold,
            random: xorshift(stalls.seed.wrapping_add(salt)) | 1,
            offered: 0,
            is_input_free: true,
            stalled_output: None,
            quiet: 0,
            observed: Observed::default(),
        }
    }

    /// Offers nothing and takes nothing, as after a reset.
    pub fn idle(&self, circuit: &mut Circuit) {
        circuit.set(&[&self.input[..], &[self.handshake[0], self.handshake[3]]].concat(), std::iter::repeat(false));
    }

    /// Reads the settled ports, just before a rising edge.
    pub fn sample(&mut self, circuit: &Circuit, cycle: u64) {
        let is_set = |net: &Net| circuit.values()[*net as usize] == 1;
        let [in_valid, in_ready, out_valid, out_ready] = self.handshake.each_ref().map(is_set);
        let kept_bit = |(index, net): (usize, &Net)| is_set(net) && self.keep.get(index / 8).is_none_or(is_set);
        let output: Option<Beat> = out_valid.then(|| self.output.iter().enumerate().map(kept_bit).collect());
        let has_changed = self.stalled_output.is_some() && self.stalled_output != output;
        self.observed.violations.extend(has_changed.then_some(cycle));
        self.stalled_output = output.clone().filter(|_| !out_ready);
        self.is_input_free = !in_valid || in_ready;
        self.quiet += usize::from(out_ready);
        if in_valid && in_ready {
            self.observed.input_cycles.push(cycle);
            self.quiet = 0;
        }
        if let Some(beat) = output.filter(|_| out_ready) {
            self.observed.outputs.push((cycle, beat));
            self.quiet = 0;
        }
    }

    /// Sets the next inputs, just after that edge.
    pub fn drive(&mut self, circuit: &mut Circuit) {
        if self.is_input_free {
            let next = self.traffic.inputs.get(self.offered).filter(|_| self.random & 0xffff >= self.threshold);
            circuit.set(&self.handshake[..1], [next.is_some()]);
            if let Some(beat) = next {
                circuit.set(&self.input, (0..).map(|index| beat.bit(index)));
                self.offered += 1;
            }
        }
        circuit.set(&self.handshake[3..], [self.random >> 16 >= self.threshold]);
        self.random = xorshift(self.random);
    }

    /// Whether every beat has gone in and come out.
    pub fn is_finished(&self) -> bool {
        self.observed.input_cycles.len() == self.traffic.inputs.len()
            && self.observed.outputs.len() >= self.traffic.outputs.len()
    }

    /// A core that gives far too much has gone wrong, and might never fall quiet.
    pub fn is_done(&self, patience: usize) -> bool {
        self.quiet >= patience || self.observed.outputs.len() > 2 * self.traffic.outputs.len() + 1000
    }
}
