//! Each block of the control by itself: what it does under RustHDL's simulator, and that its Verilog does the same.

use super::{
    admission::{ENTRY_BUFFERS, admission},
    block_timer::block_timer,
    event_counter::event_counter,
    framer::framer,
    parity_gate::parity_gate,
    queue::queue_control,
    sequencer::{TURNAROUND, sequencer},
    slot_timer::slot_timer,
};
use crate::{
    hw::{datapath::check::Check, memory::layout::Layout},
    testing::{StateMachineBench, spec},
};
use std::collections::{HashSet, VecDeque};

#[test]
fn the_framer_fills_the_last_block_and_adds_the_tail() {
    for (beats, tail_blocks) in [(8, 0), (8, 2), (16, 1)] {
        let mut bench = StateMachineBench::new(&framer(beats, tail_blocks));
        for data_beats in [1, beats - 1, beats, beats + 1, 3 * beats] {
            let chain_beats = data_beats.next_multiple_of(beats) + tail_blocks * beats;
            let mut entered = 0;
            while entered < chain_beats {
                let valid = bench.chance(0.6);
                let is_open = bench.chance(0.7);
                let is_data = entered < data_beats;
                let last = if is_data && valid { entered + 1 == data_beats } else { bench.chance(0.5) };
                let seen = bench.clock(&[("valid", valid), ("last", last), ("is_open", is_open)]);

                let advance = is_open && (valid || !is_data);
                assert_eq!((seen.is_high("advance"), seen.is_high("ready")), (advance, is_open && is_data));
                assert_eq!((seen["beat"], seen.is_high("is_padding")), (entered % beats, !is_data));
                assert_eq!(seen.is_high("is_odd"), (entered / beats).is_multiple_of(2));
                assert_eq!(seen.is_high("ends_block"), advance && (entered + 1).is_multiple_of(beats));
                assert_eq!(seen.is_high("ends_chain"), advance && entered + 1 == chain_beats);
                entered += usize::from(advance);
            }
        }
        if tail_blocks == 0 {
            bench.cannot_reach("Tail");
        }
        bench.finish();
    }
}

#[test]
fn the_block_timer_counts_off_its_beats_after_each_start() {
    for active in [1, 6, 8] {
        let mut bench = StateMachineBench::new(&block_timer(8, active).unit);
        let mut left = 0;
        let mut was_last = false;
        for _ in 0..500 {
            let start = left == 0 && bench.chance(0.5);
            let is_last_block = bench.chance(0.5);
            let seen = bench.clock(&[("start", start), ("is_last_block", is_last_block)]);
            let outputs = ["is_active", "ends_block", "ends_chain"].map(|name| seen.is_high(name));
            assert_eq!(outputs, [left > 0, left == 1, left == 1 && was_last]);
            (left, was_last) = if start { (active, is_last_block) } else { (left.max(1) - 1, was_last) };
        }
        bench.finish();
    }
}

#[test]
fn the_parity_gate_holds_the_source_back_for_the_last_beats_of_each_block() {
    let mut bench = StateMachineBench::new(&parity_gate(8, 6));
    let mut beat = 0;
    for _ in 0..500 {
        let [valid, last, ready] = [0.6, 0.3, 0.7].map(|odds| bench.chance(odds));
        let is_parity = beat >= 6;
        let advance = ready && (valid || is_parity);
        let values = [valid.into(), last.into(), ready.into(), advance.into(), beat, (advance && beat == 7).into()];
        let names = ["source_valid", "source_last", "framer_ready", "advance", "beat", "ends_block"];
        let seen = bench.clock(&names.into_iter().zip(values).collect::<Vec<_>>());
        let outputs = ["source_ready", "valid", "last", "is_parity"].map(|name| seen.is_high(name));
        assert_eq!(outputs, [ready && !is_parity, valid || is_parity, last && !is_parity, is_parity]);
        beat = (beat + usize::from(advance)) % 8;
    }
    bench.finish();
}

/// A block in the admission's backlog.
struct Waiting {
    age: usize,
    is_odd: bool,
    ends_chain: bool,
    buffer: usize,
}

#[test]
fn admission_launches_each_block_once_and_in_order_and_never_holds_three() {
    for window in [1, 3, 6] {
        let mut bench = StateMachineBench::new(&admission(window));
        let mut backlog: VecDeque<Waiting> = VecDeque::new();
        let mut accepted = 0;
        let mut stored = 0;
        let mut launched = 0;
        let mut number = 1;
        let mut was_cut = false;
        for _ in 0..3000 {
            let ends_block = bench.now.is_high("is_open") && bench.chance(0.3);
            let ends_chain = ends_block && bench.chance(0.15);
            let is_stored = stored < accepted && bench.chance(0.6);
            let [is_padding, is_odd, ends_round, has_room] = [0.3, 0.5, 0.5, 0.7].map(|odds| bench.chance(odds));
            let seen = bench.clock(&[
                ("is_padding", is_padding),
                ("is_odd", is_odd),
                ("ends_block", ends_block),
                ("ends_chain", ends_chain),
                ("is_stored", is_stored),
                ("ends_round", ends_round),
                ("has_room", has_room),
            ]);

            assert_eq!((seen["entry_buffer"], seen.is_high("chain_error")), (accepted % ENTRY_BUFFERS, was_cut));
            assert_eq!(seen.is_high("launch"), ends_round && has_room && launched < stored);
            let block = if seen.is_high("launch") { backlog.pop_front() } else { None };
            assert_eq!(seen.is_high("reserve"), block.as_ref().is_some_and(|block| block.age >= window));
            if let Some(block) = block {
                assert_eq!((seen["launch_age"], seen["launch_buffer"]), (block.age, block.buffer));
                assert_eq!(seen.is_high("launch_is_odd"), block.is_odd);
                assert_eq!(seen.is_high("launch_ends_chain"), block.ends_chain);
                launched += 1;
            }

            stored += usize::from(is_stored);
            was_cut = ends_chain && (is_padding || number < window - 1);
            if ends_block {
                backlog.push_back(Waiting {
                    age: number.min(window + 1),
                    is_odd,
                    ends_chain,
                    buffer: accepted % ENTRY_BUFFERS,
                });
                accepted += 1;
                number = if ends_chain { 1 } else { number + 1 };
            }
            assert!(backlog.len() <= 2);
        }
        assert!(launched > 200, "only {launched} windows started");
        bench.finish();
    }
}

#[test]
fn the_sequencer_reads_each_block_without_a_pause_and_ahead_of_the_next() {
    let beats = 8;
    for (source_odds, room_odds, latency) in [(1.0, 1.0, 1), (0.6, 0.2, 1), (1.0, 1.0, 7), (0.6, 0.2, 4)] {
        let mut bench = StateMachineBench::new(&sequencer(beats));
        let mut entered = 0;
        let mut read = 0;
        let mut starts = Vec::new();
        let ends_a_chain = |beats_so_far: usize| beats_so_far.is_multiple_of(3 * beats);
        for clock in 0..1500 {
            let advance = bench.now.is_high("is_open") && bench.chance(source_odds);
            let has_room = bench.chance(room_odds);
            let seen = bench.clock(&[
                ("advance", advance),
                ("is_odd", entered / beats % 2 == 0),
                ("ends_block", advance && (entered + 1) % beats == 0),
                ("ends_chain", advance && ends_a_chain(entered + 1)),
                ("has_room", has_room),
                ("has_left", starts.last().is_some_and(|start| start + latency == clock)),
            ]);

            let starts_block = has_room && read + beats == entered && read % beats == 0;
            let is_read = starts_block || read % beats != 0;
            assert_eq!((seen.is_high("reserve"), seen.is_high("read_enable")), (starts_block, is_read));
            let write_bank = entered / beats % 2;
            let shifts = [seen.is_high("shift_0"), seen.is_high("shift_1")];
            assert_eq!(
                (seen["write_bank"], shifts[write_bank], shifts[1 - write_bank]),
                (write_bank, advance, is_read)
            );
            if is_read {
                assert_eq!((seen["read_beat"], seen.is_high("read_is_odd")), (read % beats, read / beats % 2 == 0));
                assert_eq!(seen.is_high("read_is_last"), ends_a_chain(read + 1));
            }
            if advance {
                assert_eq!(seen.is_high("is_first"), ends_a_chain(entered - entered % beats));
                // The same beat of the block before was read early enough to be added to this one.
                assert!(
                    entered < beats || clock >= starts[entered / beats - 1] + entered % beats + latency + TURNAROUND
                );
            }
            starts.extend(starts_block.then_some(clock));
            entered += usize::from(advance);
            read += usize::from(is_read);
        }
        assert!(starts.len() > 40, "only {} blocks were read", starts.len());
        if source_odds == 1.0 {
            assert!(starts.windows(2).all(|pair| pair[1] - pair[0] == beats + latency + TURNAROUND));
        }
        bench.finish();
    }
}

#[test]
fn the_queue_control_delivers_every_beat_in_order_and_overwrites_none() {
    for (depth, beats) in [(16, 8), (8, 1), (32, 8)] {
        let mut bench = StateMachineBench::new(&queue_control(depth, beats));
        // The RAM and the two registers that the control drives. A beat is its own number.
        let mut ram = vec![None; depth];
        let mut read_register = None;
        let mut head = None;
        let mut reserved = 0;
        let mut written = 0;
        let mut delivered = 0;
        for clock in 0..3000 {
            let sink_odds = [0.1, 0.5, 1.0][clock / 200 % 3];
            let reserve = bench.now.is_high("has_room") && bench.chance(0.7);
            let write = written < reserved && bench.chance(0.7);
            let ready = bench.chance(sink_odds);
            let seen = bench.clock(&[("reserve", reserve), ("write", write), ("ready", ready)]);

            assert_eq!(seen.is_high("valid"), head.is_some());
            if ready && head.is_some() {
                assert_eq!(head.take(), Some(delivered));
                delivered += 1;
            }
            if seen.is_high("offer") {
                assert_eq!(head.replace(read_register.take().expect("a beat was fetched")), None);
            }
            if seen.is_high("fetch") {
                assert_eq!(read_register.replace(ram[seen["read_address"]].take().expect("a beat is there")), None);
            }
            if write {
                assert_eq!(ram[seen["write_address"]].replace(written), None);
                written += 1;
            }
            reserved += beats * usize::from(reserve);
            assert!(reserved - delivered <= depth);
        }
        assert!(delivered > 800, "only {delivered} beats came out");
        bench.finish();
    }
}

#[test]
fn the_slot_timer_counts_from_any_clock() {
    for (beats, first_clock) in [(8, 0), (8, 6), (8, 7), (256, 200)] {
        let mut bench = StateMachineBench::new(&slot_timer(beats, first_clock));
        for clock in first_clock..first_clock + 3 * beats {
            assert_eq!(bench.tick().is_high("ends_slot"), clock % beats == beats - 1);
            assert_eq!(bench.now["beat"], clock % beats);
        }
        bench.finish();
    }
}

#[test]
fn the_event_counter_adds_up_and_starts_again_at_reset() {
    let mut bench = StateMachineBench::new(&event_counter());
    for _ in 0..2 {
        let mut totals = vec![0, 0];
        for clock in 0..100 {
            let events = bench.below(33);
            assert_eq!(bench.clock(&[("events", events)])["total"], totals[clock]);
            totals.push(totals[clock + 1] + events);
        }
        bench.reset();
    }
    bench.finish();
}

#[test]
fn no_core_has_two_checks_in_one_slot() {
    for (window, cores) in (1..=32).flat_map(|window| [1, 2, 3, 7].map(|cores| (window, cores.min(window)))) {
        let spec = spec(&format!("{{code: {{n: 16}}, decoder: {{window: {window}}}, hardware: {{cores: {cores}}}}}"));
        let check = Check::new(&spec);
        let plan = Layout::new(&spec, |latencies| check.timing(latencies), 0).plan;
        let slots: HashSet<_> =
            plan.offsets.iter().enumerate().map(|(stage, offset)| (stage % cores, offset % plan.period)).collect();
        assert_eq!(slots.len(), window);
    }
}
