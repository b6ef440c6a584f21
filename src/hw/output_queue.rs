//! The output queue: a RAM, a head register, and the control that reserves room in them.

use super::control::queue::{QueueControlInputs, queue_control};
use crate::hdl::{Builder, Bus, Module, ModuleKind, Ports, RamInputs, Unit, Wire, ports, ram};

/// Clocks from a write to the beat being on offer.
pub const LATENCY: usize = 3;
/// Clocks from a beat leaving to its room being offered again.
const RETURN_LATENCY: usize = 3;

ports! {
    /// One transfer of the output stream.
    pub struct Beat {
        /// The beat's bits.
        data: Bus,
        /// A row of it failed its CRC, or its block could not be corrected.
        failed: Option<Wire>,
        /// The beat's soft output.
        llrs: Option<Bus>,
        /// The mode of its block.
        mode: Option<Bus>,
        /// It is the last beat of a chain.
        last: Wire,
    }

    pub struct QueueInputs {
        /// Claims room for the beats of one job.
        reserve: Wire,
        /// A beat is written, into room that was claimed.
        write: Wire,
        /// That beat.
        written: Beat,
        /// The sink takes the beat on offer, if there is one.
        ready: Wire,
    }

    pub struct QueueOutputs {
        /// The oldest beat.
        head: Beat,
        /// That beat is on offer.
        valid: Wire,
        /// A reservation may be made.
        has_room: Wire,
    }
}

/// How a top fills its queue.
#[derive(Clone, Copy)]
pub struct Load {
    /// Beats in one reservation.
    pub beats: usize,
    /// Least clocks between reservations.
    pub period: usize,
    /// Clocks from a reservation to the write of its first beat.
    pub lead: usize,
}

impl Load {
    /// Words that are enough not to hold up the work while the sink is always ready.
    fn depth(self) -> usize {
        let reserved_for = self.lead + LATENCY + self.beats + RETURN_LATENCY;
        let reservations = (reserved_for / self.period + 1).max(2);
        (reservations * self.beats).next_power_of_two()
    }
}

/// A queue of beats of this shape.
pub fn output_queue(shape: Beat, load: Load) -> Unit<QueueInputs, QueueOutputs> {
    queue_of_depth(shape, load.depth(), load.beats)
}

/// The same, with room for `depth` beats, a power of two, of which a reservation claims `beats`.
pub fn queue_of_depth(shape: Beat, depth: usize, beats: usize) -> Unit<QueueInputs, QueueOutputs> {
    let width = shape.packed().len();
    let mut m = Builder::new(format!("output_queue_{depth}x{}", width - 1));
    let inputs = m.inputs(QueueInputs { written: shape, ..QueueInputs::default() });
    let QueueInputs { reserve, write, ref written, ready } = inputs;

    m.section("The pointers, the room and the handshake.");
    let control = m.instance("control", &queue_control(depth, beats), QueueControlInputs { reserve, write, ready });

    m.section("A word of the RAM holds a beat and what goes with it.");
    let connections = RamInputs {
        write_enable: write,
        write_address: control.write_address,
        write_data: written.packed(),
        read_enable: control.fetch,
        read_address: control.read_address,
    };
    let word = m.instance("beats", &ram("queue", depth, width), connections).read_data;

    m.section("The head holds still until the sink takes it. Reset clears it, so that no output is unknown.");
    let head = m.sample("head", &written.unpack(&word), control.offer);
    m.assert_holds_while_stalled(&head, control.valid, ready);
    let doc =
        format!("An output queue of {depth} beats. Room is reserved {beats} at a time, so a write is never refused.");
    m.finish(doc, &inputs, QueueOutputs { head, valid: control.valid, has_room: control.has_room })
}

/// The beats that a module's own output queue holds.
pub fn depth_in(module: &Module) -> usize {
    let queue = module.instances().filter(|(name, _)| *name == "u_output_queue");
    let depth = |(_, part): (&str, &std::sync::Arc<Module>)| match part.kind {
        ModuleKind::Ram { depth, .. } => Some(depth),
        _ => None,
    };
    queue.flat_map(|(_, queue)| queue.instances()).find_map(depth).expect("the module has an output queue")
}
