//! The receiver: the search for sync words, the aligner, the decoder, the unpacker and the counters.

use super::{
    aligner::{Aligned, AlignerInputs, LineBeat, aligner, gearings, settling_clocks},
    block_period,
    correlator::{Correlation, Decisions, correlator},
    crc::Layout,
    data_beat_bits,
    erasures::{ErasureInputs, erasure_detector},
    lock::{LANE_BITS, LockInputs, LockSignals, frame_lock},
    lock_monitor::{MonitorInputs, lock_monitor},
    mode_word_timer::body_pieces,
    receive_latency::first_word,
    unpacker::{Unpacked, UnpackerInputs, unpacker},
};
use crate::{
    code::Link,
    config::Spec,
    hdl::{Builder, Bus, LlrLanes, Ports, Wire},
    hw::{
        Top, TopInputs, TopOutputs,
        control::event_counter::count_events,
        options::pipelining,
        output_queue::{Beat, Load, QueueInputs, output_queue},
        stream::link_top,
    },
};

/// Clocks that the unpacker spends on a block besides its beats or its words.
const VALIDATION_CLOCKS: usize = 3;

pub fn build(spec: &Spec, link: &Link, decoder: &Top) -> Top {
    let line_width = link.line_bits * spec.llr_bits();
    let (mut m, inputs) = link_top("receiver", spec, line_width, None);
    describe_ports(&mut m, spec, link);
    let (placed_monitor, monitored) = m.place("lock_monitor", &lock_monitor(link));

    m.section("A beat is taken only if the queue has room for it, so the search never stalls.");
    let accept = m.declare("accept", 1);
    let llrs = inputs.s_axis_tdata.resized(line_width);
    let search = search(&mut m, spec, link, &llrs, accept[0], monitored.must_unlock);

    m.section("The queue, and the way from it to the decoder.");
    let written = Beat { data: search.beat.packed(), ..Beat::default() };
    let load = Load { beats: 1, period: 1, lead: search.latency };
    let (placed_queue, queue) = m.place("line_queue", &output_queue(written.clone(), load));
    m.assign(&accept, inputs.s_axis_tvalid & queue.has_room);
    let (placed_aligner, aligned) = m.place("aligner", &aligner(spec, link));
    let queued = QueueInputs { reserve: accept[0], write: search.valid, written, ready: aligned.line_ready };
    m.connect(placed_queue, queued);
    let Decoding { beat_ready, unpacked, is_decided, bits_corrected } =
        decode(&mut m, spec, link, decoder, &aligned, inputs.m_axis_tready);
    let line = search.beat.unpack(&queue.head.data);
    m.connect(placed_aligner, AlignerInputs { line, line_valid: queue.valid, beat_ready });

    m.section("Blocks that keep failing end the lock.");
    let LockSignals { is_locked, is_lost, starts_frame, .. } = search.lock;
    m.connect(placed_monitor, MonitorInputs { is_locked, starts_frame, is_decided, passes: unpacked.passes });

    m.section("The counters.");
    let outputs = TopOutputs {
        s_axis_tready: queue.has_room,
        m_axis_tdata: unpacked.word,
        m_axis_tvalid: unpacked.word_valid,
        m_axis_tuser: Some(unpacked.follows_gap),
        bits_corrected,
        locked: Some(is_locked),
        mode: unpacked.mode,
        blocks: Some(count_events(&mut m, "blocks", &is_decided.into())),
        failed_blocks: Some(count_events(&mut m, "failed_blocks", &unpacked.fails.into())),
        lost_locks: Some(count_events(&mut m, "lost_locks", &is_lost.into())),
        ..TopOutputs::default()
    };
    let doc = "Link receiver. It finds the sync words at any offset and either polarity, decodes the blocks between\n\
               them, and gives only the words of blocks that pass their CRC.";
    let unpacking = spec.data_beats().max(link.payload_bits.div_ceil(link.data_bits)) + VALIDATION_CLOCKS;
    let settling = settling_clocks(spec, link);
    let aligning =
        if link.has_modes() { body_pieces(link, gearings(spec, link)[0].output) / link.frame_blocks } else { 0 };
    Top {
        unit: m.finish(doc, &inputs, outputs),
        latency: first_word(spec, link, decoder, search.latency),
        block_period: block_period(link, decoder, settling).max(unpacking).max(aligning + settling),
        longest_stall: decoder.longest_stall + settling,
        window_bits: decoder.window_bits,
        launching: None,
    }
}

fn describe_ports(m: &mut Builder, spec: &Spec, link: &Link) {
    let llr_bits = spec.llr_bits();
    let layout = match llr_bits {
        1 => format!("{} bits of the line, j at [j].", link.line_bits),
        _ => format!("{} two's-complement LLRs of the line, j at [j*{llr_bits} +: {llr_bits}].", link.line_bits),
    };
    m.describe("s_axis_tdata", layout);
    m.show_as_llrs(&["s_axis_tdata"], LlrLanes::twos_complement(link.line_bits, llr_bits));
    m.describe("m_axis_tdata", "A word that has passed its CRC, with its earliest bit lowest.");
    m.describe("m_axis_tuser", "Data was lost just before this word.");
}

/// The outputs of the decoder and of what follows it.
struct Decoding {
    /// The aligner's beat is taken.
    beat_ready: Wire,
    unpacked: Unpacked,
    /// One clock: a block has passed or failed.
    is_decided: Wire,
    bits_corrected: Option<Bus>,
}

fn decode(m: &mut Builder, spec: &Spec, link: &Link, decoder: &Top, aligned: &Aligned, word_ready: Wire) -> Decoding {
    m.section("The decoder sees one chain that never ends. It finds its own way back after a break.");
    let (placed_decoder, decoded) = m.place("decoder", &decoder.unit);
    let (placed_detector, erasures) = m.place("erasures", &erasure_detector(spec, link));
    let beats = UnpackerInputs {
        beat: decoded.m_axis_tdata.resized(data_beat_bits(spec)),
        beat_mode: decoded.m_axis_mode.clone(),
        beat_failed: decoded.m_axis_tuser.unwrap_or(Wire::Zero),
        beat_valid: decoded.m_axis_tvalid,
        has_erased_row: erasures.has_erased_row,
        word_ready,
    };
    let unpacked = m.instance("unpacker", &unpacker(link, &Layout::of_each_mode(spec, link)), beats);
    let beats = TopInputs {
        s_axis_tdata: aligned.beat.clone(),
        s_axis_tvalid: m.flag("beat_valid", aligned.beat_valid & erasures.has_room),
        s_axis_tlast: Some(Wire::Zero),
        s_axis_mode: aligned.beat_mode.clone(),
        m_axis_tready: unpacked.beat_ready,
    };
    m.connect(placed_decoder, beats);

    let beat_ready = m.flag("beat_ready", decoded.s_axis_tready & erasures.has_room);
    let step = m.flag("beat_enters", aligned.beat_valid & beat_ready);
    let is_decided = m.flag("is_decided", unpacked.passes | unpacked.fails);
    let beat = (!spec.decoder.llr.is_hard()).then(|| aligned.beat.clone());
    m.connect(placed_detector, ErasureInputs { beat, step, is_decided });
    Decoding { beat_ready, unpacked, is_decided, bits_corrected: decoded.bits_corrected }
}

/// The line's beats, once they have been searched for sync words.
struct Search {
    beat: LineBeat,
    valid: Wire,
    lock: LockSignals,
    latency: usize,
}

fn search(m: &mut Builder, spec: &Spec, link: &Link, llrs: &Bus, accept: Wire, must_unlock: Wire) -> Search {
    let correlator = correlator(link, pipelining(spec));
    let signs = llrs.lanes(spec.llr_bits()).iter().map(Bus::top).collect();
    m.start_timing(&llrs.with(accept));
    let (placed_lock, lock) = m.place("lock", &frame_lock(link));
    let due_lane = lock.next_due_lane.resized(correlator.unit.inputs.due_lane.len());
    let Correlation { due_errors, _best: matches } =
        m.pipe("correlator", &correlator, Decisions { signs, valid: accept, due_lane });
    let matched = m.latency(&matches);
    let events = LockInputs {
        valid: m.strobe_to("is_matched", accept, matched),
        due_errors,
        best_errors: matches.best_errors,
        best_lane: matches.best_lane.resized(LANE_BITS),
        best_is_inverted: matches.best_is_inverted,
        must_unlock,
    };
    let valid = m.strobe("is_searched", events.valid, 1);
    let latency = m.latency(&valid);
    m.connect(placed_lock, events);
    let beat = LineBeat {
        llrs: m.long_delay_to("searched_llrs", llrs, latency, pipelining(spec)),
        is_locked: lock.is_locked,
        is_inverted: lock.is_inverted,
        lanes_after: lock.lanes_after.clone(),
    };
    Search { beat, valid, lock, latency }
}
