//! A window memory by itself.

use super::{
    Order,
    embedded::{check_widths, embedded_block},
    order::check_has_blocks,
};
use crate::{
    config::Spec,
    error::Error,
    hdl::{Builder, Bus, Wire, bits_for},
    hw::{
        control::{
            Timeline,
            slot_timer::{SlotTimerInputs, slot_timer},
        },
        memory::{
            Access, Direction, Interleaving,
            access::Request,
            interleaving::{MemoryInputs, Store},
            ring::{self, RingInputs, ring},
        },
        options::{alternates, channel_row_bits},
    },
};
use rust_hdl::prelude::*;

/// These ports are as wide as any spec needs, and only their low bits count.
const BUFFER_BITS: usize = 8;
const ROW_NUMBER_BITS: usize = 16;

embedded_block! {
    /// The W + 1 blocks of a window in RAM. It is written row by row, and gives whole blocks back in one [`Order`].
    ///
    /// A decoder's window memory is several such stores, which its timetable drives. Here you drive one.
    /// `ROW` is the width of a row of LLRs: [`Spec::row_bits`] times [`Spec::llr_bits`].
    ///
    /// Write the rows of a block in any order and at any pace. Then hold `read_request` high until
    /// `read_ready` is too, which is for one clock in every [`Spec::block_rows`]. The block's rows
    /// come from [`latency`](Self::latency) clocks after that, one a clock. So reads can follow each
    /// other with no gap.
    ///
    /// A read of a buffer may be taken [`write_latency`](Self::write_latency) clocks after the last
    /// write to it. The buffer may be written again once its last row has come out.
    ///
    /// Buffers go from 0 to W, which is [`Spec::window`]. What a greater number reads or overwrites is
    /// undefined. Of a row's number, only the bits that a block needs count.
    ///
    /// With several [`Spec::rows_per_clock`], read "beat" for "row" throughout. The data ports then hold
    /// that many rows, the earliest lowest, and `write_row` counts beats.
    WindowMemory<ROW> {
        inputs WindowInputs {
            /// Store `write_data`.
            write_enable: Bit,
            /// The buffer to write, from 0 to W.
            write_buffer: Bits<8>,
            /// The row's number in its block.
            write_row: Bits<16>,
            /// The block's number is odd. Only the interleaver `std` cares.
            write_is_odd: Bit,
            /// A row of LLRs, the first lowest. They are only moved, so any number format will do.
            write_data: Bits<ROW>,
            /// A block is wanted.
            read_request: Bit,
            /// Its buffer, from 0 to W.
            read_buffer: Bits<8>,
            /// What `write_is_odd` was for it.
            read_is_odd: Bit,
        }
        outputs WindowOutputs {
            /// A request is taken in this clock, if there is one.
            read_ready: Bit,
            /// A row of the block. It means nothing while `read_valid` is low.
            read_data: Bits<ROW>,
            /// A row comes out.
            read_valid: Bit,
        }
        private {
            _latency: usize,
            _write_latency: usize,
        }
    }
}

impl<const ROW: usize> WindowMemory<ROW> {
    /// Builds a memory for the blocks of `spec`, with banks of its `hardware.ram_width`.
    ///
    /// # Errors
    ///
    /// [`Error::Input`] if the spec is not a staircase, or if the width is wrong. It then gives the right one.
    pub fn new(spec: &Spec, order: Order) -> Result<Self, Error> {
        check_has_blocks("WindowMemory", spec)?;
        check_widths("WindowMemory", spec, &[("write_data", ROW, spec.rows_per_clock() * channel_row_bits(spec))])?;
        let beats = spec.block_beats();
        let buffers = spec.decoder.window + 1;
        let direction = order.direction();
        let parity = |is_odd: Wire| (direction.is_some() && alternates(spec)).then_some(is_odd);

        let mut m = Builder::new("window_block");
        let inputs = m.inputs(WindowInputs {
            write_buffer: Bus::zeros(BUFFER_BITS),
            write_row: Bus::zeros(ROW_NUMBER_BITS),
            write_data: Bus::zeros(ROW),
            read_buffer: Bus::zeros(BUFFER_BITS),
            ..WindowInputs::default()
        });
        m.section("A read takes a slot of one clock for each row. Slots follow each other for ever.");
        let timeline = Timeline { beat: m.instance("timer", &slot_timer(beats, 1), SlotTimerInputs {}).beat };
        let read_ready = m.flag("starts_slot", timeline.beat_is(0, 0));
        let buffer = inputs.read_buffer.resized(bits_for(buffers));
        let request = Request { is_wanted: inputs.read_request, buffer, is_odd: parity(inputs.read_is_odd) };
        let read = request.after(&mut m, "port", &timeline, 1);

        m.section("The store, and a flag that keeps pace with each row.");
        let write = Access {
            enable: inputs.write_enable,
            buffer: inputs.write_buffer.resized(bits_for(buffers)),
            beat: inputs.write_row.resized(bits_for(beats)),
            is_odd: parity(inputs.write_is_odd),
        };
        let is_read = read.enable;
        let store = store(&mut m, spec, direction, RingInputs { write, write_data: inputs.write_data.clone(), read });
        let read_valid = m.strobe("in_flight", is_read, store.read_latency);

        let latency = 1 + store.read_latency;
        let doc =
            format!("A window of {buffers} blocks. A block's first row comes {latency} clocks after its request.");
        let unit = m.finish(doc, &inputs, WindowOutputs { read_ready, read_data: store.read_data, read_valid });
        Ok(Self::around(spec, &unit, latency, store.write_latency))
    }

    /// Clocks from a request being taken to the block's first row.
    pub fn latency(&self) -> usize {
        self._latency
    }

    /// The fewest clocks from the last write to a buffer until a request for it is taken.
    pub fn write_latency(&self) -> usize {
        self._write_latency
    }
}

struct PlacedStore {
    read_data: Bus,
    read_latency: usize,
    write_latency: usize,
}

/// Places the decoder's ring, or its interleaving memory.
fn store(m: &mut Builder, spec: &Spec, direction: Option<Direction>, ports: RingInputs) -> PlacedStore {
    let role = "window";
    let buffers = spec.decoder.window + 1;
    let Some(direction) = direction else {
        let unit = ring(role, buffers, spec.block_beats(), ports.write_data.len());
        let read_data = m.instance("store", &unit, ports).read_data;
        return PlacedStore { read_data, read_latency: ring::READ_LATENCY, write_latency: 0 };
    };
    let interleaving = Interleaving::by_itself(spec, direction, spec.llr_bits(), buffers, Interleaving::MOST_SKEW);
    let RingInputs { write, write_data, read } = ports;
    let unit = interleaving.memory(role, Store { role, buffers }, None);
    PlacedStore {
        read_data: m
            .instance("store", &unit, MemoryInputs { read, write, write_data, ..MemoryInputs::default() })
            .read_data,
        read_latency: interleaving.read_latency(false),
        write_latency: interleaving.write_latency(),
    }
}
