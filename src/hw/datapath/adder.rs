//! The saturating sum of two LLRs in sign and magnitude, in the fewest four-input LUTs.
//!
//! With opposite signs it adds the ones' complement of b, so the last carry says that a is the greater. Otherwise that
//! carry says that the sum saturates. Each bit of the result is then a ⊕ b ⊕ its carry. Where a is the greater, that
//! is one too little, which shows in every bit above the lowest in which the two differ.
//!
//! Synthesis tools map for depth first, and given all of this at once they take a third more LUTs. So the carries and the
//! last level are cells of their own.

use crate::hdl::{Builder, Bus, Expr, Module, Wire, cell, leaf, mux, ports};
use rust_hdl::prelude::*;
use std::sync::Arc;

cell! {
    /// The carry out of an adder's lowest bit. It takes the signs themselves, and so does not wait for their XOR.
    FirstCarry {
        /// The lowest bit of one magnitude.
        a: Bit,
        /// That of the other.
        b: Bit,
        /// If they differ, b is inverted.
        signs: Bits<2>,
    } ->
        /// To the bit above.
        y: Bit
}

impl Logic for FirstCarry {
    #[hdl_gen]
    fn update(&mut self) {
        self.y.next = self.a.val() & (self.b.val() ^ self.signs.val().xor());
    }
}

cell! {
    /// One step of an adder's carry.
    Carry {
        /// A bit of one magnitude.
        a: Bit,
        /// The same bit of the other.
        b: Bit,
        /// The signs differ, so b is inverted.
        opposite: Bit,
        /// From the bit below.
        carry: Bit,
    } ->
        /// To the bit above.
        y: Bit
}

impl Logic for Carry {
    #[hdl_gen]
    fn update(&mut self) {
        if self.a.val() ^ self.b.val() ^ self.opposite.val() {
            self.y.next = self.carry.val();
        } else {
            self.y.next = self.a.val();
        }
    }
}

cell! {
    /// An adder's last level: the magnitude of the sum.
    SumMagnitude<M, L> {
        /// For each bit but the highest: the XOR of a, b and the carry into it.
        sums: Bits<L>,
        /// For each of those: a and b differ in a lower bit.
        differs_below: Bits<L>,
        /// The highest bit of one magnitude.
        a: Bit,
        /// That of the other.
        b: Bit,
        /// The carry into it. If a is 1, it is also set where all lower bits are equal.
        carry: Bit,
        /// The signs differ.
        opposite: Bit,
        /// The last carry: with opposite signs a is the greater, and otherwise the sum saturates.
        overflow: Bit,
    } ->
        /// The magnitude.
        y: Bits<M>,
    where {
        /// All its bits but the highest.
        low: Bits<L>,
        /// The highest.
        high: Bit,
    }
}

impl<const M: usize, const L: usize> Logic for SumMagnitude<M, L> {
    #[hdl_gen]
    fn update(&mut self) {
        if !self.overflow.val() {
            self.low.next = self.sums.val();
        } else if self.opposite.val() {
            self.low.next = self.sums.val() ^ self.differs_below.val();
        } else {
            self.low.next = !bits::<L>(0);
        }
        if self.opposite.val() {
            self.high.next = (self.a.val() ^ self.b.val()) & (self.a.val() == self.carry.val());
        } else {
            self.high.next = self.a.val() | self.b.val() | self.carry.val();
        }
        self.y.next = bit_cast::<M, L>(self.low.val()).replace_bit(L, self.high.val());
    }
}

ports! {
    struct Terms {
        /// An LLR.
        a: Bus,
        /// Another.
        b: Bus,
    }

    struct Sum {
        /// Their sum, limited to the greatest magnitude.
        y: Bus,
    }
}

/// For magnitudes of `M` bits, where `L` is one less.
pub fn saturating_add<const M: usize, const L: usize>() -> Arc<Module> {
    let carry_cell = leaf::<Carry>("carry");
    let magnitude_cell = leaf::<SumMagnitude<M, L>>(format!("sum_magnitude_q{}", M + 1));
    let mut m = Builder::new(format!("saturating_add_q{}", M + 1));
    let inputs = m.inputs(Terms { a: Bus::zeros(M + 1), b: Bus::zeros(M + 1) });
    let Terms { a, b } = &inputs;

    m.section("With opposite signs, add the ones' complement of b. `carry_2` goes into bit 2.");
    let opposite = m.flag("opposite", a.top() ^ b.top());
    let lowest = vec![a[0].into(), b[0].into(), Bus::from(a.top()).with(b.top()).into()];
    let mut carries = vec![Wire::Zero, m.apply("carry_1", &leaf::<FirstCarry>("first_carry"), lowest)[0]];
    for bit in 1..M {
        let operands = [a[bit], b[bit], opposite, carries[bit]].map(Expr::from).into();
        carries.push(m.apply(&format!("carry_{}", bit + 1), &carry_cell, operands)[0]);
    }

    m.section("Where a is the greater, these sums are one too little, and wrong above the lowest bit that differs.");
    let mut sums = vec![m.flag("sum_0", a[0] ^ b[0])];
    let mut differs_below = vec![Wire::Zero, sums[0]];
    sums.extend((1..L).map(|bit| m.flag(&format!("sum_{bit}"), a[bit] ^ b[bit] ^ carries[bit])));
    for bit in 1..L - 1 {
        differs_below.push(m.flag(&format!("differs_below_{}", bit + 1), differs_below[bit] | (a[bit] ^ b[bit])));
    }
    // With equal bits below and opposite signs there is no carry, so the sum shows whether this bit differs.
    let is_equal_below = m.flag("is_equal_below", !(differs_below[L - 1] | sums[L - 1]));
    let top_carry = m.flag("top_carry", carries[L] | a[L] & is_equal_below);

    m.section("The magnitude, and the sign of the greater.");
    let low_bits = [&sums, &differs_below].map(|bits| Expr::from(Bus::from_iter(bits.iter().copied())));
    let top_bits = [a[L], b[L], top_carry, opposite, carries[M]].map(Expr::from);
    let magnitude = m.apply("magnitude", &magnitude_cell, low_bits.into_iter().chain(top_bits).collect());
    let sign = m.flag("sign", mux(carries[M], a.top(), b.top()));
    m.finish("The saturating sum of two LLRs.", &inputs, Sum { y: magnitude.with(sign) }).module
}
