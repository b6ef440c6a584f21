//! The testbench for RustHDL's simulator. It stalls exactly as `testbenches/stream_tester.v` does.

use super::{Observed, Simulation, Trace, waves::Waves};
use crate::{
    error::Result,
    flow::{
        testbench::{Stalls, patience},
        vectors::{Beat, Traffic, Vectors, beat_ports, status_ports},
    },
    hdl::{Circuit, Net, PowerUp, Scope},
    hw::{COMPONENT_INSTANCE, Top},
};

/// The net that is always 0.
const ZERO: Net = 0;

fn xorshift(mut state: u32) -> u32 {
    state ^= state << 13;
    state ^= state >> 17;
    state ^ state << 5
}

/// One core, its source and its sink.
struct Tester<'a> {
    circuit: Circuit,
    traffic: &'a Traffic,
    /// Each with `tlast` on top.
    input: Vec<Net>,
    output: Vec<Net>,
    /// `s_axis_tvalid`, `s_axis_tready`, `m_axis_tvalid` and `m_axis_tready`.
    handshake: [Net; 4],
    threshold: u32,
    random: u32,
    offered: usize,
    stalled_output: Option<Beat>,
    quiet: usize,
    observed: Observed,
}

impl<'a> Tester<'a> {
    fn new(top: &Top, traffic: &'a Traffic, stalls: Stalls, salt: u32) -> Self {
        let mut circuit = Circuit::new(&top.unit.module.name, &top.unit.module, PowerUp::Noise(stalls.seed.into()));
        let mut input = circuit.nets("s_axis_tdata");
        let mut output: Vec<Net> =
            beat_ports(&top.unit.module).iter().flat_map(|(port, _)| circuit.nets(port)).collect();
        if top.is_link() {
            output.push(ZERO);
        } else {
            input.extend(circuit.nets("s_axis_tlast"));
            output.extend(circuit.nets("m_axis_tlast"));
        }
        let handshake =
            ["s_axis_tvalid", "s_axis_tready", "m_axis_tvalid", "m_axis_tready"].map(|port| circuit.nets(port)[0]);
        // One clock of reset must be enough, whatever the registers hold.
        circuit.settle();
        circuit.tick(true);
        circuit.set(&[&input[..], &[handshake[0], handshake[3]]].concat(), std::iter::repeat(false));
        let random = xorshift(stalls.seed.wrapping_add(salt)) | 1;
        let (threshold, observed) = (stalls.threshold, Observed::default());
        Self {
            circuit,
            traffic,
            input,
            output,
            handshake,
            threshold,
            random,
            offered: 0,
            stalled_output: None,
            quiet: 0,
            observed,
        }
    }

    /// Samples the settled ports, clocks the core, and sets its next inputs.
    fn clock(&mut self, cycle: u64) {
        let is_set = |net: &Net| self.circuit.values()[*net as usize] == 1;
        let [in_valid, in_ready, out_valid, out_ready] = self.handshake.each_ref().map(is_set);
        let output: Option<Beat> = out_valid.then(|| self.output.iter().map(is_set).collect());
        self.observed.violations += u64::from(self.stalled_output.is_some() && self.stalled_output != output);
        self.stalled_output = output.clone().filter(|_| !out_ready);
        self.quiet += usize::from(out_ready);
        if in_valid && in_ready {
            self.observed.input_cycles.push(cycle);
            self.quiet = 0;
        }
        if let Some(beat) = output.filter(|_| out_ready) {
            self.observed.outputs.push((cycle, beat));
            self.quiet = 0;
        }

        self.circuit.tick(false);
        if !in_valid || in_ready {
            let next = self.traffic.inputs.get(self.offered).filter(|_| self.random & 0xffff >= self.threshold);
            self.circuit.set(&self.handshake[..1], [next.is_some()]);
            if let Some(beat) = next {
                self.circuit.set(&self.input, (0..).map(|index| beat.bit(index)));
                self.offered += 1;
            }
        }
        self.circuit.set(&self.handshake[3..], [self.random >> 16 >= self.threshold]);
        self.random = xorshift(self.random);
    }

    /// A core that gives far too much has gone wrong, and might never fall quiet.
    fn is_done(&self, patience: usize) -> bool {
        self.quiet >= patience || self.observed.outputs.len() > 2 * self.traffic.outputs.len() + 1000
    }
}

/// Every net inside the instances of the component decoder.
fn component_nets(scope: &Scope, is_inside: bool, nets: &mut Vec<Net>) {
    let is_inside = is_inside || scope.name == COMPONENT_INSTANCE;
    nets.extend(scope.nets.iter().flatten().filter(|_| is_inside));
    scope.children.iter().for_each(|child| component_nets(child, is_inside, nets));
}

fn circuits<'a>(testers: &'a [Tester]) -> Vec<&'a Circuit> {
    testers.iter().map(|tester| &tester.circuit).collect()
}

pub fn run(simulation: &Simulation, vectors: &Vectors) -> Result<Trace> {
    let Simulation { design, stalls, .. } = *simulation;
    let tester = |((top, traffic), salt)| Tester::new(top, traffic, stalls, salt);
    let mut testers: Vec<Tester> = design.tops().zip(vectors.traffic()).zip(0..).map(tester).collect();
    let mut waves = simulation.vcd.map(|path| Waves::create(path, simulation, &circuits(&testers))).transpose()?;
    let mut status = Vec::new();
    for (index, top) in design.tops().enumerate() {
        status.extend(status_ports(top).map(|status| (index, testers[index].circuit.nets(status.port), status, 0)));
    }
    let mut watched = Vec::new();
    component_nets(testers[1].circuit.scope(), false, &mut watched);
    watched.sort_unstable();
    watched.dedup();
    let (mut last_values, mut toggles) = (vec![0; watched.len()], 0);

    let patience = patience(design);
    for cycle in 0.. {
        testers.iter_mut().for_each(|tester| tester.circuit.settle());
        let decoder = &testers[1].circuit;
        for (index, nets, port, total) in &mut status {
            *total = testers[*index].circuit.number(nets) + if port.is_pulse { *total } else { 0 };
        }
        for (last, &net) in last_values.iter_mut().zip(&watched) {
            let value = decoder.values()[net as usize];
            toggles += u64::from(std::mem::replace(last, value) ^ value);
        }
        if let Some(waves) = &mut waves {
            waves.record(cycle, &circuits(&testers))?;
        }
        if testers.iter().all(|tester| tester.is_done(patience)) {
            break;
        }
        testers.iter_mut().for_each(|tester| tester.clock(cycle));
    }
    waves.map(Waves::finish).transpose()?;
    let status = status.into_iter().map(|(_, _, port, total)| (port.name, total)).collect();
    Ok(Trace { cores: testers.into_iter().map(|tester| tester.observed).collect(), status, toggles: Some(toggles) })
}
