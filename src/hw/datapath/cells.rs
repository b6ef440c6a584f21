//! The leaf cells. An LLR has `Q` bits: a sign above `M` bits of magnitude. Zero may have either sign.

use super::adder::saturating_add;
use crate::{
    hdl::{Module, cell, leaf},
    hw::options::levels,
};
use rust_hdl::prelude::*;
use std::sync::Arc;

cell! {
    /// Min-sum: the LLR of the XOR of two bits.
    MinSum<Q, M> {
        /// An LLR.
        a: Bits<Q>,
        /// Another.
        b: Bits<Q>,
    } ->
        /// The product of their signs, above the lesser magnitude.
        y: Bits<Q>,
    where {
        /// The lesser magnitude.
        weaker: Bits<M>,
        /// The product of the signs.
        sign: Bit,
    }
}

impl<const Q: usize, const M: usize> Logic for MinSum<Q, M> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val().get_bits::<M>(0) < self.b.val().get_bits::<M>(0) {
            self.weaker.next = self.a.val().get_bits::<M>(0);
        } else {
            self.weaker.next = self.b.val().get_bits::<M>(0);
        }
        self.sign.next = self.a.val().get_bit(M) ^ self.b.val().get_bit(M);
        self.y.next = bit_cast::<Q, M>(self.weaker.val()).replace_bit(M, self.sign.val());
    }
}

cell! {
    /// The saturating sum of two LLRs that are so narrow that synthesis does best with all of it at once.
    /// One adder serves both cases: with opposite signs it adds the ones' complement, and its carry
    /// tells which magnitude is greater.
    SaturatingAdd<Q, M> {
        /// An LLR.
        a: Bits<Q>,
        /// Another.
        b: Bits<Q>,
    } ->
        /// Their sum, limited to the greatest magnitude.
        y: Bits<Q>,
    where {
        /// The signs differ.
        opposite: Bit,
        /// The magnitude of b, or its ones' complement.
        addend: Bits<M>,
        /// The adder's result, with its carry on top.
        total: Bits<Q>,
        /// The magnitude of the sum.
        magnitude: Bits<M>,
    }
}

impl<const Q: usize, const M: usize> Logic for SaturatingAdd<Q, M> {
    #[hdl_gen]
    fn update(&mut self) {
        self.opposite.next = self.a.val().get_bit(M) ^ self.b.val().get_bit(M);
        if self.opposite.val() {
            self.addend.next = !self.b.val().get_bits::<M>(0);
        } else {
            self.addend.next = self.b.val().get_bits::<M>(0);
        }
        self.total.next = bit_cast::<Q, M>(self.a.val().get_bits::<M>(0)) + bit_cast::<Q, M>(self.addend.val());
        if self.opposite.val() {
            if self.total.val().get_bit(M) {
                self.magnitude.next = self.total.val().get_bits::<M>(0) + bits::<M>(1);
            } else {
                self.magnitude.next = !self.total.val().get_bits::<M>(0);
            }
        } else if self.total.val().get_bit(M) {
            self.magnitude.next = !bits::<M>(0);
        } else {
            self.magnitude.next = self.total.val().get_bits::<M>(0);
        }
        if self.total.val().get_bit(M) {
            self.y.next = bit_cast::<Q, M>(self.magnitude.val()).replace_bit(M, self.a.val().get_bit(M));
        } else {
            self.y.next = bit_cast::<Q, M>(self.magnitude.val()).replace_bit(M, self.b.val().get_bit(M));
        }
    }
}

cell! {
    /// The hard decision on the sum of two LLRs, without forming the sum. A tie is 0.
    DecideSum<Q, M> {
        /// An LLR.
        a: Bits<Q>,
        /// Another.
        b: Bits<Q>,
    } ->
        /// Their sum is below zero.
        y: Bit
}

impl<const Q: usize, const M: usize> Logic for DecideSum<Q, M> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val().get_bits::<M>(0) == self.b.val().get_bits::<M>(0) {
            self.y.next = self.a.val().get_bit(M) & self.b.val().get_bit(M) & self.a.val().get_bits::<M>(0).any();
        } else if self.a.val().get_bits::<M>(0) < self.b.val().get_bits::<M>(0) {
            self.y.next = self.b.val().get_bit(M);
        } else {
            self.y.next = self.a.val().get_bit(M);
        }
    }
}

cell! {
    /// Two's complement to sign and magnitude. The most negative value saturates.
    ToSignMagnitude<Q, M> {
        /// An LLR in two's complement.
        a: Bits<Q>,
    } ->
        /// The same LLR as a sign above a magnitude.
        y: Bits<Q>,
    where {
        /// Its magnitude.
        magnitude: Bits<M>,
    }
}

impl<const Q: usize, const M: usize> Logic for ToSignMagnitude<Q, M> {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.a.val().get_bit(M) {
            self.magnitude.next = self.a.val().get_bits::<M>(0);
        } else if self.a.val().get_bits::<M>(0).any() {
            self.magnitude.next = bits::<M>(0) - self.a.val().get_bits::<M>(0);
        } else {
            self.magnitude.next = !bits::<M>(0);
        }
        self.y.next = bit_cast::<Q, M>(self.magnitude.val()).replace_bit(M, self.a.val().get_bit(M));
    }
}

cell! {
    /// Sign and magnitude to two's complement.
    ToTwosComplement<Q, M> {
        /// An LLR as a sign above a magnitude.
        a: Bits<Q>,
    } ->
        /// The same LLR in two's complement.
        y: Bits<Q>
}

impl<const Q: usize, const M: usize> Logic for ToTwosComplement<Q, M> {
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val().get_bit(M) {
            self.y.next = bits::<Q>(0) - bit_cast::<Q, M>(self.a.val().get_bits::<M>(0));
        } else {
            self.y.next = bit_cast::<Q, M>(self.a.val().get_bits::<M>(0));
        }
    }
}

/// The cells of one LLR width.
#[derive(Clone)]
pub struct Cells {
    pub min_sum: Arc<Module>,
    pub add: Arc<Module>,
    pub decide_sum: Arc<Module>,
    pub to_sign_magnitude: Arc<Module>,
    pub to_twos_complement: Arc<Module>,
    /// The depth of a min-sum, in levels of logic.
    pub min_sum_levels: usize,
    pub add_levels: usize,
}

impl Cells {
    /// Widths are const generics, so each one that a config can ask for is compiled in. SC's soft
    /// output is one bit wider than an LLR.
    pub fn new(llr_bits: usize) -> Self {
        match llr_bits {
            // Two magnitudes of two bits fit one LUT.
            3 => Self {
                min_sum_levels: levels::GATE,
                add_levels: levels::COMPARE,
                ..Self::of::<3, 2>(leaf::<SaturatingAdd<3, 2>>("saturating_add_q3"))
            },
            4 => Self::of::<4, 3>(saturating_add::<3, 2>()),
            5 => Self::of::<5, 4>(saturating_add::<4, 3>()),
            6 => Self::of::<6, 5>(saturating_add::<5, 4>()),
            7 => Self::of::<7, 6>(saturating_add::<6, 5>()),
            8 => Self::of::<8, 7>(saturating_add::<7, 6>()),
            9 => Self::of::<9, 8>(saturating_add::<8, 7>()),
            _ => unreachable!("the config allows 3 to 8 bits"),
        }
    }

    fn of<const Q: usize, const M: usize>(add: Arc<Module>) -> Self {
        Self {
            min_sum: leaf::<MinSum<Q, M>>(format!("min_sum_q{Q}")),
            add,
            decide_sum: leaf::<DecideSum<Q, M>>(format!("decide_sum_q{Q}")),
            to_sign_magnitude: leaf::<ToSignMagnitude<Q, M>>(format!("to_sign_magnitude_q{Q}")),
            to_twos_complement: leaf::<ToTwosComplement<Q, M>>(format!("to_twos_complement_q{Q}")),
            min_sum_levels: levels::COMPARE,
            add_levels: levels::ADD,
        }
    }

    #[cfg(test)]
    pub fn all(&self) -> [&Arc<Module>; 5] {
        let Self { min_sum, add, decide_sum, to_sign_magnitude, to_twos_complement, .. } = self;
        [min_sum, add, decide_sum, to_sign_magnitude, to_twos_complement]
    }
}
