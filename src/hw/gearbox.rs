//! Changes the width of a stream of items, which are bits or LLRs.
//!
//! Words shift in at one end of a register, and a shifter picks out the oldest items. The taker says how many to
//! drop. That may be fewer than it was shown, or more than there are: the rest are then dropped as they come.

use crate::hdl::{Builder, Bus, Uint, Unit, Wire, bits_for, comment, mux, ports, state_machine};
use rust_hdl::prelude::*;

/// Bits in a count of items.
pub const COUNT_BITS: usize = 18;
/// The most items that a taker may drop beyond those of the word that it was shown.
const MOST_SKIPPED: usize = 64;

state_machine! {
    /// Counts the items in a gearbox. Both counts are signed, so each handshake rests on one flip-flop.
    GearboxLevel[bits] {
        inputs LevelInputs {
            /// A word is on offer.
            offered: Bit,
            /// The items in it.
            gain: Uint[bits],
            /// Items leave.
            take: Bit,
            /// How many.
            loss: Uint[bits],
            /// Forget the count.
            reload: Bit,
            /// What it is to be instead, with any word of this clock.
            reloaded: Uint[bits],
        }
        outputs Level {
            /// The word on offer is taken.
            has_room: Bit,
            /// There are items for a whole word.
            has_word: Bit,
            /// The items past that word.
            surplus: Uint[bits],
        }
        constants LevelSizes {
            /// The surplus with no items: minus a word.
            empty: Uint[bits],
            /// The most items that leave room for a word to come in.
            most_items: Uint[bits],
            /// Only the highest bit.
            sign: Uint[bits],
            /// `reload` is used. Without it, synthesis drops that choice.
            can_reload: Bit,
        }
        registers {
            /// The items, less those of a word that goes out.
            surplus_reg: Uint[bits],
            /// MOST_ITEMS, less the items.
            space: Uint[bits],
        }
        locals {
            /// A word comes in.
            gains: Bit,
            /// What the count changes by if one comes in as items leave.
            net_gain: Uint[bits],
        }
    }
}

impl Logic for GearboxLevel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, surplus_reg, space);

        comment!("The handshakes are the signs.");
        self.has_room.next = (self.space.q.val() & self.sign.val()) == 0;
        self.has_word.next = (self.surplus_reg.q.val() & self.sign.val()) == 0;
        self.surplus.next = self.surplus_reg.q.val();

        comment!("Keep count. The handshakes come late in the clock, so they only choose between sums.");
        self.gains.next = self.offered.val() & self.has_room.val();
        self.net_gain.next = self.gain.val() - self.loss.val();
        if self.can_reload.val() & self.reload.val() {
            self.surplus_reg.d.next = self.reloaded.val() + self.empty.val();
            self.space.d.next = self.most_items.val() - self.reloaded.val();
        } else if self.gains.val() & self.take.val() {
            self.surplus_reg.d.next = self.surplus_reg.q.val() + self.net_gain.val();
            self.space.d.next = self.space.q.val() - self.net_gain.val();
        } else if self.gains.val() {
            self.surplus_reg.d.next = self.surplus_reg.q.val() + self.gain.val();
            self.space.d.next = self.space.q.val() - self.gain.val();
        } else if self.take.val() {
            self.surplus_reg.d.next = self.surplus_reg.q.val() - self.loss.val();
            self.space.d.next = self.space.q.val() + self.loss.val();
        }

        if self.rst.val() {
            self.surplus_reg.d.next = self.empty.val();
            self.space.d.next = self.most_items.val();
        }
    }
}

ports! {
    pub struct GearboxInputs {
        /// A word, with its earliest item lowest.
        data: Bus,
        /// It is on offer.
        offered: Wire,
        /// Only its first items count.
        is_short: Option<Wire>,
        /// Which of several sizes it has.
        size: Option<Bus>,
        /// Drop the oldest items. Only with `has_word`.
        take: Wire,
        /// How many, if not a word.
        taken: Option<Bus>,
        /// Keep only the newest items.
        reload: Option<Wire>,
        /// How many.
        reloaded: Option<Bus>,
    }

    pub struct Geared {
        /// The word on offer is taken.
        has_room: Wire,
        /// `word` is whole.
        has_word: Wire,
        /// The oldest items, the earliest lowest.
        word: Bus,
        /// The items past that word, in two's complement.
        surplus: Bus,
    }
}

/// The most sizes that a gearbox's input can choose from.
const MOST_SIZES: usize = 16;

/// A gearbox's sizes, in items.
#[derive(Clone, Copy)]
pub struct Gearing {
    pub item_bits: usize,
    pub input: usize,
    pub output: usize,
    /// A short word of the input, or 0 if there is none.
    pub short: usize,
    /// If it has the port `size`: the items of a word for each value there, and then zeros.
    pub sizes: [usize; MOST_SIZES],
    /// If it has the port `taken`: a number that divides all that is given there.
    pub taken: Option<usize>,
    /// The same for `reloaded`.
    pub reloaded: Option<usize>,
}

pub fn count(items: usize) -> Bus {
    Bus::constant(items, COUNT_BITS)
}

impl Gearing {
    /// Whole words in, and whole words out.
    pub fn plain(item_bits: usize, input: usize, output: usize) -> Self {
        Self { item_bits, input, output, short: 0, sizes: [0; MOST_SIZES], taken: None, reloaded: None }
    }

    /// The same with the port `size`, which picks one of these for each word of the input. None is 0.
    pub fn with_sizes(self, sizes: &[usize]) -> Self {
        Self { sizes: std::array::from_fn(|index| sizes.get(index).copied().unwrap_or(0)), ..self }
    }

    /// A power of two that divides every count. The shifter needs no finer step.
    fn grain(self) -> usize {
        let counts = self.input | self.output | self.short | self.taken.unwrap_or(0) | self.reloaded.unwrap_or(0);
        1 << self.sizes.iter().fold(counts, |counts, size| counts | size).trailing_zeros()
    }

    /// Enough for the narrower side to move a word on every clock.
    pub fn capacity(self) -> usize {
        self.input + self.output + self.input.min(self.output) - self.grain()
    }

    pub fn unit(self, name: &str) -> Unit<GearboxInputs, Geared> {
        let Self { item_bits, input, output, short, .. } = self;
        let sizes: Vec<usize> = self.sizes.into_iter().take_while(|&size| size > 0).collect();
        let mut m = Builder::new(name);
        let inputs = m.inputs(GearboxInputs {
            data: Bus::zeros(input * item_bits),
            is_short: (short > 0).then_some(Wire::Zero),
            size: (!sizes.is_empty()).then(|| Bus::zeros(bits_for(sizes.len()))),
            taken: self.taken.map(|_| count(0)),
            reload: self.reloaded.map(|_| Wire::Zero),
            reloaded: self.reloaded.map(|_| count(0)),
            ..GearboxInputs::default()
        });
        let is_short = inputs.is_short.unwrap_or(Wire::Zero);
        let by_size = |m: &mut Builder, name: &str, of_size: &dyn Fn(usize) -> Bus| match &inputs.size {
            Some(size) => m.select(name, size, &sizes.iter().copied().map(of_size).collect::<Vec<_>>()).into(),
            None => mux(is_short, of_size(short), of_size(input)),
        };

        m.section("Count the items.");
        let bits = 1 + bits_for(self.capacity() + 1 + self.taken.map_or(0, |_| MOST_SKIPPED));
        let gain = by_size(&mut m, "size_of_word", &|size| Bus::constant(size, bits));
        let events = LevelInputs {
            offered: inputs.offered,
            gain: m.wire("gain", gain),
            take: inputs.take,
            loss: inputs.taken.clone().unwrap_or(count(output)).resized(bits),
            reload: inputs.reload.unwrap_or(Wire::Zero),
            reloaded: inputs.reloaded.clone().unwrap_or(count(0)).resized(bits),
        };
        let limits = LevelSizes {
            bits,
            empty: (1 << bits) - output,
            most_items: self.capacity() - input,
            sign: 1 << (bits - 1),
            can_reload: self.reloaded.is_some().into(),
        };
        let Level { has_room, has_word, surplus } =
            m.instance("level", &GearboxLevel::unit(&format!("gearbox_level_{bits}bit"), limits), events);
        let surplus: Bus = surplus.iter().copied().chain(std::iter::repeat(surplus.top())).take(COUNT_BITS).collect();

        m.section("Words shift in at the top.");
        let items = m.declare("items", self.capacity() * item_bits);
        let after = |more: usize| items.with(&inputs.data).slice(more * item_bits..more * item_bits + items.len());
        let shifted = by_size(&mut m, "shifted", &after);
        m.update(&items, shifted).when(inputs.offered & has_room);

        m.section("The word lies `surplus` items below the top.");
        let word = self.shifter(&mut m, items, &surplus);
        let doc = format!("A gearbox from {input} to {output} items of {item_bits} bits.");
        m.finish(doc, &inputs, Geared { has_room, has_word, word, surplus })
    }

    /// One level of muxes for each bit of the surplus, the highest first. Each keeps only what the later ones can reach.
    fn shifter(self, m: &mut Builder, mut items: Bus, surplus: &Bus) -> Bus {
        let Self { item_bits, output, .. } = self;
        for bit in (self.grain().ilog2()..=(self.capacity() - output).ilog2()).rev() {
            let distance = item_bits << bit;
            let length = items.len();
            let kept = length.min(distance + (output - self.grain()) * item_bits);
            // What lies below the register is never picked, so those places need no mux.
            let older = |place: usize| items[place.checked_sub(distance).unwrap_or(place)];
            let near = items.slice(length - kept..length);
            let far = (length - kept..length).map(older).collect::<Bus>();
            items = m.wire(&format!("older_by_{}", 1 << bit), mux(surplus[bit as usize], far, near));
        }
        items
    }
}
