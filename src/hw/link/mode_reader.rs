//! Finds the mode whose word is nearest to what the line brought.

use super::mode_word_timer::piece_bits;
use crate::{
    code::Link,
    config::Spec,
    hdl::{Builder, Bus, Operand, Pipeline, Pipelined, Uint, Wire, bits_for, comment, mux, ports, state_machine},
    hw::{
        datapath::signs::{Uncounted, population},
        options::{levels, pipelining},
    },
};
use rust_hdl::prelude::*;

state_machine! {
    /// Waits for a pipeline to give the result of its last input.
    SettlingTimer[bits] {
        inputs SettlingInputs {
            /// The input changes with this clock.
            restart: Bit,
        }
        outputs Settling {
            /// The result is there.
            is_settled: Bit,
        }
        constants SettlingTime {
            /// The pipeline's latency.
            clocks: Uint[bits],
        }
        registers {
            /// Counts those clocks down.
            left: Uint[bits],
            /// That count is zero.
            is_settled_reg: Bit,
        }
        locals {}
    }
}

impl Logic for SettlingTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, left, is_settled_reg);

        comment!("Count down from each change.");
        self.is_settled.next = self.is_settled_reg.q.val();
        if self.restart.val() {
            self.left.d.next = self.clocks.val();
            self.is_settled_reg.d.next = false;
        } else if !self.is_settled_reg.q.val() {
            self.left.d.next = self.left.q.val() - 1;
            self.is_settled_reg.d.next = self.left.q.val() == 1;
        }

        if self.rst.val() {
            self.is_settled_reg.d.next = true;
        }
    }
}

ports! {
    pub struct ReaderInputs {
        /// The hard decisions on a piece of a mode word, the earliest lowest.
        piece: Bus,
        /// That piece passes.
        step: Wire,
    }

    pub struct ModeRead {
        /// The mode of the last whole word.
        mode: Bus,
        /// No piece is still on its way to `mode`.
        is_settled: Wire,
    }

    struct Votes {
        /// For each mode from 1 on: of the bits in which its word differs from that of mode 0, those that agree with it.
        votes: Vec<Bus>,
    }

    struct Elected {
        /// The mode with the most votes, or the lowest of several. Mode 0 has half of all.
        mode: Bus,
    }
}

/// The places in which a mode's word differs from that of mode 0. Every other mode has equally many.
fn telling_places(mode: usize) -> impl Iterator<Item = usize> {
    (0..Link::MODE_WORD_BITS).filter(move |place| (Link::mode_word(mode) ^ Link::FIRST_MODE_WORD) >> place & 1 == 1)
}

/// A knock-out between the modes.
fn election(spec: &Spec, voters: usize) -> Pipelined<Votes, Elected> {
    let count = spec.code.mode_count();
    let vote_bits = bits_for(voters + 1);
    let mut pipeline = Pipeline::default();
    let inputs = pipeline.inputs(Votes { votes: vec![Bus::zeros(vote_bits); count - 1] });
    let votes = [Bus::constant(voters / 2, vote_bits)].into_iter().chain(inputs.votes.clone());
    let mut entries: Vec<Bus> =
        votes.enumerate().map(|(mode, votes)| votes.with(Bus::constant(mode, bits_for(count)))).collect();
    while entries.len() > 1 {
        let winner = |pair: &[Bus]| {
            let [first, second] = pair else { return pair[0].clone() };
            let is_behind = first.resized(vote_bits).less_than(second.resized(vote_bits));
            let second_wins = pipeline.gates("second_wins", levels::ADD, is_behind);
            pipeline.gates("winner", levels::GATE, mux(second_wins, second, first))
        };
        entries = entries.chunks(2).map(winner).collect();
    }
    let mode = entries[0].slice(vote_bits..entries[0].len());
    pipeline.finish("mode_election", "Picks the mode with the most votes.", pipelining(spec), &inputs, Elected { mode })
}

/// For a path of `width` lanes. Its latency is the clocks for which it is unsettled after a piece.
pub fn mode_reader(spec: &Spec, width: usize) -> Pipelined<ReaderInputs, ModeRead> {
    let count = spec.code.mode_count();
    let voters = telling_places(1).count();
    let mut m = Builder::new("mode_reader");
    let inputs = m.inputs(ReaderInputs { piece: Bus::zeros(piece_bits(width)), step: Wire::Zero });

    m.section("The pieces shift in at the top.");
    let word = m.declare("word", Link::MODE_WORD_BITS);
    let shifted = word.with(&inputs.piece).slice(inputs.piece.len()..word.len() + inputs.piece.len());
    m.update(&word, shifted).when(inputs.step);
    m.start_timing(&word);

    m.section("The nearest word is the one that most of its telling bits agree with.");
    let changes = m.wire("changes", &word ^ Bus::constant(Link::FIRST_MODE_WORD as usize, word.len()));
    let population = population(voters, pipelining(spec));
    let votes_for = |mode: usize| {
        let bits = telling_places(mode).map(|place| changes[place]).collect();
        m.pipe(&format!("votes_for_{mode}"), &population, Uncounted { bits }).ones
    };
    let votes: Vec<Bus> = (1..count).map(votes_for).collect();
    let (mode, latency) = match count {
        1 => (Bus::zeros(1), 1),
        _ => {
            let mode = m.pipe("election", &election(spec, voters), Votes { votes }).mode;
            let latency = m.latency(&mode);
            (mode, latency)
        }
    };
    let bits = bits_for(latency + 1);
    let timer = SettlingTimer::unit(&format!("settling_timer_{bits}bit"), SettlingTime { bits, clocks: latency });
    let is_settled = m.instance("timer", &timer, SettlingInputs { restart: inputs.step }).is_settled;
    let doc = "Reads the word before each block. Any 17 wrong bits of it leave the mode right.";
    Pipelined { unit: m.finish(doc, &inputs, ModeRead { mode, is_settled }), latency }
}
