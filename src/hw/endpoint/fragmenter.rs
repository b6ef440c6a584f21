//! From the source's words to the link's: it gathers them, and sends them as fragments with idles between.

use super::{
    fragment_control::{ControlInputs, Fragment, FragmentInputs, fragment_control},
    mode_selector::{WANTED_MODE_BITS, payload_size, select_mode},
};
use crate::{
    code::{Endpoint, FragmentHeader},
    hdl::{Builder, Bus, Expr, Operand, Ports, Unit, Wire, bits_for, mux, ports},
    hw::output_queue::{self, Beat, Load, QueueInputs, QueueOutputs, output_queue, queue_of_depth},
};

/// The packets whose ends the buffer can hold. It is enough for their queue to move one on every clock.
const BUFFERED_ENDS: usize = 16;

ports! {
    pub struct FragmenterInputs {
        /// A word of the source's.
        data: Bus,
        /// In a packet's last word, the bytes that count.
        keep: Option<Bus>,
        /// It is a packet's last.
        last: Option<Wire>,
        /// It is on offer.
        valid: Wire,
        /// The transmitter takes the word on offer.
        word_ready: Wire,
        /// The mode that the blocks to come should have.
        wanted_mode: Option<Bus>,
    }

    pub struct Fragments {
        /// The source's word is taken.
        ready: Wire,
        /// A header, or a word of data.
        word: Bus,
        /// The mode of the block whose first bit it holds, if it does.
        word_mode: Option<Bus>,
        /// It is on offer.
        word_valid: Wire,
        /// One clock: the mode that is wanted is out of range, so a block gets mode 0.
        mode_error: Option<Wire>,
    }

    /// Where a packet ends.
    struct PacketEnd {
        /// The words that have entered the buffer, up to its last.
        count: Bus,
        /// The bytes of that word that do not count.
        padding: Bus,
    }
}

pub fn fragmenter(endpoint: &Endpoint) -> Unit<FragmenterInputs, Fragments> {
    let word_bits = endpoint.word_bits();
    let link = &endpoint.link;
    let control = fragment_control(endpoint);
    let count_bits = control.outputs.length.len();
    let mut m = Builder::new("fragmenter");
    let inputs = m.inputs(FragmenterInputs {
        data: Bus::zeros(word_bits),
        keep: endpoint.has_packets().then(|| Bus::zeros(word_bits / 8)),
        last: endpoint.has_packets().then_some(Wire::Zero),
        wanted_mode: link.has_modes().then(|| Bus::zeros(WANTED_MODE_BITS)),
        ..FragmenterInputs::default()
    });
    let (placed_control, fragment) = m.place("control", &control);

    m.section("The buffer.");
    let accept = m.declare("accept", 1);
    let mut data = inputs.data.clone();
    let mut ends = None;
    if let Some((keep, last)) = inputs.keep.as_ref().zip(inputs.last) {
        let (padded, padding) = pad(&mut m, &data, keep, last);
        data = padded;
        let count = m.counter("count_with_word", 1 << count_bits, 1, accept[0]);
        let is_end = m.flag("is_end", accept[0] & last);
        let end = PacketEnd { count, padding };
        ends = Some(buffer_ends(&mut m, &end, is_end, fragment.takes_end));
    }
    let words = buffer(&mut m, "words", endpoint.transmit_buffer_words(), data, accept[0], fragment.takes_word);
    let ready = m.flag("ready", words.has_room & ends.as_ref().map_or(Wire::One, |ends| ends.has_room));
    m.assign(&accept, inputs.valid & ready);

    m.section(
        "A word is counted only when its packet's end, if it is one, can be seen. So no fragment runs past an end.",
    );
    let is_seen = m.strobe("is_seen", accept[0], output_queue::LATENCY);
    let mode_shape = link.has_modes().then(|| Bus::zeros(bits_for(link.payloads().len())));
    let outgoing = Beat { data: Bus::zeros(word_bits), mode: mode_shape, ..Beat::default() };
    let (placed_queue, queue) = m.place("output_queue", &output_queue(outgoing, Load { beats: 1, period: 1, lead: 1 }));
    let events = FragmentInputs {
        advance: queue.has_room,
        has_word: words.valid,
        buffered: m.counter("buffered", 1 << count_bits, 0, is_seen),
        has_end: ends.as_ref().map_or(Wire::Zero, |ends| ends.is_present),
        end_count: ends.as_ref().map_or(Bus::zeros(count_bits), |ends| ends.oldest.count.clone()),
    };
    let selected = inputs.wanted_mode.as_ref().map(|wanted| {
        m.section("The mode of the next block, and what its payload holds.");
        select_mode(&mut m, link, wanted, fragment.sends)
    });
    let (mode, mode_error) = selected.map(|selected| (selected.mode, selected.mode_error)).unzip();
    let payload = mode.as_ref().zip(control.inputs._payload.as_ref());
    let payload = payload.map(|(mode, shape)| payload_size(&mut m, link, mode, shape));
    m.connect(placed_control, ControlInputs { _events: events, _payload: payload });

    m.section("A short queue takes the transmitter's stalls, so that they do not reach the control within a clock.");
    let header = header(&mut m, &fragment, ends.map(|ends| ends.oldest.padding)).resized(word_bits);
    let written = Beat {
        data: m.register("next_word", mux(fragment.is_header, header, words.head.data)),
        mode: m.delay("next_word_mode", &mode, 1),
        ..Beat::default()
    };
    let write = m.strobe("is_sent", fragment.sends, 1);
    m.connect(placed_queue, QueueInputs { reserve: fragment.sends, write, written, ready: inputs.word_ready });
    let doc =
        "Gathers the source's words, and gives them as fragments. It gives idles when it has none, so it never pauses.";
    m.finish(
        doc,
        &inputs,
        Fragments { ready, word: queue.head.data, word_mode: queue.head.mode, word_valid: queue.valid, mode_error },
    )
}

fn buffer(m: &mut Builder, name: &str, depth: usize, data: Bus, write: Wire, ready: Wire) -> QueueOutputs {
    let written = Beat { data, ..Beat::default() };
    m.instance(name, &queue_of_depth(written.clone(), depth, 1), QueueInputs { reserve: write, write, written, ready })
}

struct BufferedEnds {
    oldest: PacketEnd,
    is_present: Wire,
    has_room: Wire,
}

/// `take` comes late in the clock, and never in the first in which an end is present. So the oldest end moves on
/// to a register, and only that sees `take`.
fn buffer_ends(m: &mut Builder, end: &PacketEnd, write: Wire, take: Wire) -> BufferedEnds {
    let is_kept = m.declare("is_end_kept", 1);
    let is_free = m.flag("is_end_free", !is_kept[0]);
    let queue = buffer(m, "ends", BUFFERED_ENDS, end.packed(), write, is_free);
    let is_present = m.flag("has_end", is_kept[0] | queue.valid);
    m.update(&is_kept, is_present & !take).reset_to(0);
    let kept = m.sample("kept_end", &queue.head.data, is_free);
    let oldest = m.wire("oldest_end", mux(is_free, queue.head.data, kept));
    BufferedEnds { oldest: end.unpack(&oldest), is_present, has_room: queue.has_room }
}

/// Clears the bytes after a packet's end, and counts them.
fn pad(m: &mut Builder, data: &Bus, keep: &Bus, last: Wire) -> (Bus, Bus) {
    let mut bytes = Vec::new();
    let mut padding = Expr::from(Bus::zeros(FragmentHeader::PADDING_BITS));
    for (index, (byte, &is_kept)) in data.lanes(8).iter().zip(keep.iter()).enumerate() {
        bytes.push(m.wire(&format!("byte_{index}"), byte.only_if(is_kept | !last)));
        padding = mux(is_kept, Bus::constant(keep.len() - 1 - index, FragmentHeader::PADDING_BITS), padding);
    }
    let padding = mux(keep.any(), padding, Bus::constant(keep.len(), FragmentHeader::PADDING_BITS));
    (Bus::join(&bytes), m.wire("padding", padding))
}

/// With packets, `padding` is that of the oldest one.
fn header(m: &mut Builder, fragment: &Fragment, padding: Option<Bus>) -> Bus {
    let length = fragment.length.resized(FragmentHeader::LENGTH_BITS);
    let Some(padding) = padding else { return length };
    let padding = m.wire("header_padding", padding.only_if(fragment.ends_packet));
    let fields = [
        (FragmentHeader::STARTS_PACKET_BIT, fragment.starts_packet.into()),
        (FragmentHeader::ENDS_PACKET_BIT, fragment.ends_packet.into()),
        (FragmentHeader::PADDING_LOW_BIT, padding),
    ];
    fields.into_iter().fold(length, |lower, (low_bit, field): (usize, Bus)| lower.resized(low_bit).with(field))
}
