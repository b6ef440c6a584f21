//! The CRC on each row.

/// Generator polynomials of degree 1 to 16, without the leading term.
const POLYNOMIALS: [u32; 16] =
    [0x1, 0x3, 0x3, 0x3, 0x15, 0x21, 0x09, 0x07, 0x11, 0x233, 0x621, 0x80f, 0x1cf5, 0x0805, 0x4599, 0x1021];

/// A CRC with a zero start value and no final inversion, so that the all-zero rows of a tail pass.
///
/// The first bit of a row is the highest power, and the remainder follows, highest power first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crc {
    bits: usize,
}

impl Crc {
    pub const MAX_BITS: usize = POLYNOMIALS.len();

    /// Zero bits is no CRC.
    pub fn new(bits: usize) -> Self {
        Self { bits }
    }

    pub fn bits(self) -> usize {
        self.bits
    }

    /// The generator without its leading term.
    pub fn polynomial(self) -> u32 {
        self.bits.checked_sub(1).map_or(0, |index| POLYNOMIALS[index])
    }

    /// For each CRC bit in the order sent, the data bits whose XOR it is.
    pub fn parity_sets(self, data_bits: usize) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.bits];
        // x^bits mod g is the last data bit's share; each earlier bit multiplies it by x.
        let mut share = self.polynomial();
        for data_bit in (0..data_bits).rev() {
            for (index, set) in sets.iter_mut().enumerate() {
                if share >> (self.bits - 1 - index) & 1 == 1 {
                    set.push(data_bit);
                }
            }
            share <<= 1;
            if share >> self.bits & 1 == 1 {
                share ^= 1 << self.bits | self.polynomial();
            }
        }
        sets
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_crc_crate_at_every_width() {
        let message = b"123456789";
        let bit = |index: usize| u16::from(message[index / 8] >> (7 - index % 8) & 1);
        for bits in 1..=Crc::MAX_BITS {
            let ours = Crc::new(bits);
            let remainder = ours
                .parity_sets(message.len() * 8)
                .iter()
                .fold(0, |word, set| word << 1 | set.iter().fold(0, |sum, &index| sum ^ bit(index)));
            let (width, poly) = (bits as u8, ours.polynomial() as u16);
            let algorithm = Box::leak(Box::new(::crc::Algorithm { width, poly, ..::crc::CRC_16_XMODEM }));
            assert_eq!(remainder, ::crc::Crc::<u16>::new(algorithm).checksum(message), "{bits} bits");
        }
    }
}
