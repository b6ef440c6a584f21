//! Puts the endpoint together.

use super::{
    Cores, capacity,
    error_injector::with_errors,
    fragmenter::{FragmenterInputs, fragmenter},
    line_input::{LineInputs, line_input},
    line_output::{LineOutputInputs, line_output},
    line_supervisor::LineHealth,
    ports::{EndpointInputs, EndpointOutputs, PacketBeat},
    reassembler::{Reassembled, ReassemblerInputs, reassembler},
    registers::{AxiLiteInputs, Controls, RegisterInputs, register_file},
    status::{counters, events, status},
    user_bits,
    width_converter::{Offer, convert_width},
};
use crate::{
    code::Endpoint,
    config::Spec,
    hdl::{Builder, Bus, Domain, LlrLanes, Unit, Wire, mux},
    hw::{TopInputs, TopOutputs},
};

/// The module while it is put together.
struct Assembly<'a> {
    m: Builder,
    spec: &'a Spec,
    endpoint: &'a Endpoint,
    cores: &'a Cores,
    inputs: EndpointInputs,
    controls: Controls,
    /// Those of `clk`, `tx_clk` and `rx_clk`.
    domains: [Domain; 3],
}

/// The transmitter's words, on their way to the line or back to the receiver.
struct LineWords {
    word: Bus,
    valid: Wire,
}

/// What the way from the source gives.
struct Transmitted {
    source_ready: Wire,
    line: LineWords,
    mode_error: Option<Wire>,
}

pub fn build(spec: &Spec, endpoint: &Endpoint, cores: &Cores) -> Unit<EndpointInputs, EndpointOutputs> {
    let mut m = Builder::new("endpoint");
    let domains = m.declare_domains([
        ("", "The cores' clock. All but tx_data and rx_data are on its rising edge."),
        ("tx_", "The clock of tx_data. It need not be related to any other."),
        ("rx_", "The clock of rx_data. It need not be related to any other."),
    ]);
    if spec.has_active_low_reset() {
        m.invert_reset();
    }
    let inputs = declare_inputs(&mut m, spec, endpoint);
    m.inputs_in(domains[2], &inputs.rx_data);
    m.section("The registers.");
    let registers = endpoint.has_registers.then(|| m.place("registers", &register_file(spec, endpoint)));
    let (placed_registers, registers) = registers.unzip();
    let controls = registers.as_ref().map_or_else(Controls::default, |registers| registers.controls.clone());
    let mut assembly = Assembly { m, spec, endpoint, cores, inputs, controls, domains };

    let line_ready = assembly.m.declare("line_ready", 1);
    let Transmitted { source_ready: s_axis_tready, line, mode_error } = assembly.transmit(line_ready[0]);
    let (tx_data, tx_has_room, tx_health) = assembly.send(&line);
    let Received { link, loopback_ready, rx_health, rx_gain } = assembly.receive(&line);
    let (reassembled, offer) = assembly.deliver(&link);
    let Assembly { mut m, inputs, controls, .. } = assembly;
    m.assign(&line_ready, mux(controls.loopback, loopback_ready, tx_has_room));

    m.section("The status and the counters.");
    let ends_packet =
        inputs.s_axis_tlast.map(|last| m.flag("is_packet_taken", inputs.s_axis_tvalid & s_axis_tready & last));
    let counters = counters(&mut m, &link, &reassembled, ends_packet, [&tx_health, &rx_health]);
    let (status, link_state) = status(&mut m, &link, [&tx_health, &rx_health], controls.loopback, rx_gain);
    if let Some((placed, bus)) = placed_registers.zip(inputs.s_axil.clone()) {
        m.section("The registers.");
        let events = events(&link_state, &reassembled, [&tx_health, &rx_health], mode_error);
        m.connect(placed, RegisterInputs { bus, status: status.clone(), events, counters: counters.clone() });
    }

    let outputs = EndpointOutputs {
        s_axis_tready,
        m_axis_tdata: offer.beat.data,
        m_axis_tkeep: endpoint.has_packets().then_some(offer.beat.keep),
        m_axis_tlast: endpoint.has_packets().then_some(offer.beat.last),
        m_axis_tuser: reassembled.follows_gap.unwrap_or(Wire::Zero),
        m_axis_tvalid: offer.valid,
        tx_data,
        irq: registers.as_ref().map(|registers| registers.irq),
        s_axil: registers.map(|registers| registers.bus),
        _status: status,
        _counters: counters,
    };
    m.finish(summary(endpoint), &inputs, outputs)
}

fn summary(endpoint: &Endpoint) -> String {
    format!(
        "One end of a full-duplex link. It carries {} at up to {:.1} Mb/s each way, on a line of {:.1} Mb/s that never pauses.\n\
         It sends idles when it has no data, and gives only what has passed its block's CRC.",
        if endpoint.has_packets() { "packets" } else { "words" },
        endpoint.net_mbps(),
        endpoint.line_mbps()
    )
}

fn declare_inputs(m: &mut Builder, spec: &Spec, endpoint: &Endpoint) -> EndpointInputs {
    let lanes = endpoint.link.line_bits;
    let lane_bits = endpoint.sample_bits.unwrap_or(spec.llr_bits());
    let place = format!("on every rx_clk, the earliest lowest, j at [j*{lane_bits} +: {lane_bits}]. Positive means 0.");
    let rx_data = match (endpoint.sample_bits, lane_bits) {
        (Some(_), _) => format!("{lanes} two's-complement samples {place}"),
        (None, 1) => format!("{lanes} bits of the line on every rx_clk, the earliest lowest."),
        (None, _) => format!("{lanes} two's-complement LLRs {place}"),
    };
    m.describe("rx_data", rx_data);
    m.show_as_llrs(&["rx_data"], LlrLanes::twos_complement(lanes, lane_bits));
    if endpoint.has_packets() {
        m.describe("m_axis_tuser", "Always low, since a damaged packet is dropped whole.");
    }
    let PacketBeat { data, keep, last } = PacketBeat::shape(user_bits(spec));
    m.inputs(EndpointInputs {
        s_axis_tdata: data,
        s_axis_tkeep: endpoint.has_packets().then_some(keep),
        s_axis_tlast: endpoint.has_packets().then_some(last),
        rx_data: Bus::zeros(lanes * lane_bits),
        s_axil: endpoint.has_registers.then(AxiLiteInputs::shape),
        ..EndpointInputs::default()
    })
}

/// What comes from the line.
struct Received {
    /// The outputs of the link's receiver.
    link: TopOutputs,
    /// In loopback, the transmitter's word is taken.
    loopback_ready: Wire,
    rx_health: LineHealth,
    rx_gain: Option<Bus>,
}

impl Assembly<'_> {
    /// From the source to the line's words.
    fn transmit(&mut self, line_ready: Wire) -> Transmitted {
        let Self { m, endpoint, cores, inputs, controls, .. } = self;
        m.section("The source's words become fragments, with idles between them, and those become the line's words.");
        let (placed_fragmenter, fragments) = m.place("fragmenter", &fragmenter(endpoint));
        let beat = PacketBeat {
            data: inputs.s_axis_tdata.clone(),
            keep: inputs.s_axis_tkeep.clone().unwrap_or_default(),
            last: inputs.s_axis_tlast.unwrap_or(Wire::Zero),
        };
        let offer = Offer { beat, valid: inputs.s_axis_tvalid };
        let (source_ready, offer) = convert_width(m, "tx", offer, endpoint.word_bits(), fragments.ready);
        let words = TopInputs {
            s_axis_tdata: fragments.word,
            s_axis_tvalid: fragments.word_valid,
            s_axis_tlast: None,
            s_axis_mode: fragments.word_mode,
            m_axis_tready: line_ready,
        };
        let line = m.instance("transmitter", &cores.transmitter.unit, words);
        let source = FragmenterInputs {
            data: offer.beat.data,
            keep: endpoint.has_packets().then_some(offer.beat.keep),
            last: endpoint.has_packets().then_some(offer.beat.last),
            valid: offer.valid,
            word_ready: line.s_axis_tready,
            wanted_mode: controls.tx_mode.clone(),
        };
        m.connect(placed_fragmenter, source);

        let mut word = line.m_axis_tdata.resized(endpoint.link.line_bits);
        if endpoint.has_registers {
            m.section("The errors that the registers ask for.");
            let is_sent = m.flag("is_word_sent", line.m_axis_tvalid & line_ready);
            word = with_errors(m, &word, is_sent, &controls.error_period);
        }
        Transmitted {
            source_ready,
            line: LineWords { word, valid: line.m_axis_tvalid },
            mode_error: fragments.mode_error,
        }
    }

    /// Gives `tx_data`, whether a word is taken for it, and how that side of the line is.
    fn send(&mut self, line: &LineWords) -> (Bus, Wire, LineHealth) {
        let Self { m, spec, endpoint, cores, controls, domains: [core, tx, _], .. } = self;
        m.section("Across to tx_clk.");
        let depth = capacity::fifo_depth(cores.encoder_stall);
        let unit = line_output(endpoint.link.line_bits, depth, capacity::clock_timeout(spec, endpoint, depth));
        let (placed, output) = m.place_across("line_output", &unit, &[*core, *tx]);
        m.connect(
            placed,
            LineOutputInputs { word: line.word.clone(), valid: line.valid, is_disabled: controls.loopback },
        );
        (output.tx_data, output.ready, output.health)
    }

    fn receive(&mut self, looped: &LineWords) -> Received {
        let Self { m, spec, endpoint, cores, inputs, controls, domains: [core, _, rx] } = self;
        m.section("Across from rx_clk.");
        let depth = capacity::fifo_depth(cores.decoder_stall);
        let unit = line_input(spec, endpoint, depth, capacity::clock_timeout(spec, endpoint, depth));
        let (placed_input, input) = m.place_across("line_input", &unit, &[*core, *rx]);
        let (placed_receiver, link) = m.place("receiver", &cores.receiver.unit);
        let valid = m.declare("llrs_valid", 1);
        let advance = m.flag("llrs_advance", !valid[0] | link.s_axis_tready);
        m.connect(
            placed_input,
            LineInputs { rx_data: inputs.rx_data.clone(), ready: advance, is_disabled: controls.loopback },
        );

        m.section("The receiver takes the line's LLRs or, in loopback, the transmitter's bits. Its words never wait.");
        m.update(&valid, mux(controls.loopback, looped.valid, input.valid)).when(advance).reset_to(0);
        let chosen = match endpoint.has_registers {
            true => mux(controls.loopback, noiseless_llrs(m, spec, &looped.word), input.llrs),
            false => input.llrs.into(),
        };
        let llrs = m.declare("llrs", chosen.width());
        m.update(&llrs, chosen).when(advance);
        let beats = TopInputs {
            s_axis_tdata: llrs.resized(cores.receiver.unit.inputs.s_axis_tdata.len()),
            s_axis_tvalid: valid[0],
            s_axis_tlast: None,
            s_axis_mode: None,
            m_axis_tready: Wire::One,
        };
        m.connect(placed_receiver, beats);
        Received { link, loopback_ready: advance, rx_health: input.health, rx_gain: input.gain }
    }

    /// From the link's words to the sink.
    fn deliver(&mut self, link: &TopOutputs) -> (Reassembled, Offer) {
        let Self { m, spec, endpoint, inputs, .. } = self;
        m.section("The fragments become the sink's words again.");
        let (placed, reassembled) = m.place("reassembler", &reassembler(endpoint));
        let beat = PacketBeat {
            data: reassembled.data.clone(),
            keep: reassembled.keep.clone().unwrap_or_default(),
            last: reassembled.last.unwrap_or(Wire::Zero),
        };
        let (ready, offer) =
            convert_width(m, "rx", Offer { beat, valid: reassembled.valid }, user_bits(spec), inputs.m_axis_tready);
        let words = ReassemblerInputs {
            word: link.m_axis_tdata.clone(),
            word_valid: link.m_axis_tvalid,
            word_follows_gap: link.m_axis_tuser.expect("a receiver flags its gaps"),
            ready,
        };
        m.connect(placed, words);
        (reassembled, offer)
    }
}

/// What a line with no noise would give for these bits.
fn noiseless_llrs(m: &mut Builder, spec: &Spec, bits: &Bus) -> Bus {
    let format = spec.decoder.llr;
    if format.bits == 1 {
        return bits.clone();
    }
    let level = usize::from(format.quantise(format.amplitude).unsigned_abs()).max(1);
    let [zero, one] = [level, level.wrapping_neg()].map(|llr| Bus::constant(llr, format.bits));
    Bus::join(&bits.iter().map(|&bit| m.wire("looped_llr", mux(bit, &one, &zero))).collect::<Vec<_>>())
}
