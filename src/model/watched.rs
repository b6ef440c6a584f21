//! A decoder whose checks can be looked into, for estimates of error rates that are too low to count.

use super::{
    Block, Engine,
    arithmetic::{Arithmetic, Fixed, Widths},
    lanes::zeros,
    scan::ScanList,
    sliced,
    unit::Unit,
    window::Window,
};
use crate::config::{DecoderSpec, Spec};

/// Rows whose margins are found together.
const LANES: usize = 64;

/// Decodes one or more chains in step, as [`super::Chains`] does. It is for fixed point, with no overlap and one mode.
pub trait Watched {
    fn count(&self) -> usize;

    /// Takes block t of each chain. Gives the data of each one's block t − W + 1, once there is one.
    ///
    /// If check t − `stage` runs, `inputs` gets what each chain's component sees of that block's U·G: f(new, old).
    fn push(&mut self, llrs: &[Block<i8>], stage: Option<usize>, inputs: &mut [Block<i8>]) -> Option<&[Block<u8>]>;

    /// Starts new chains.
    fn restart(&mut self);
}

pub fn decoder(spec: &Spec, engine: Engine) -> Box<dyn Watched> {
    let widths = Widths::of(&spec.decoder);
    sliced::watched(spec, engine).unwrap_or_else(|| match engine {
        Engine::Scalar => Box::new(Window::<_, 1>::new(spec, widths, engine)),
        _ => Box::new(Window::<_, LANES>::new(spec, widths, engine)),
    })
}

/// Finds how near each row of a check is to a wrong decision.
///
/// A row's margin is the least LLR that SCAN decides a bit from, signed so that a right one is positive. So with SCAN
/// a row is wrong only if its margin is zero or less. For the other component decoders that is a guide.
///
/// Most rows have the saturated margin. To tell those apart, they get the margin that sums of eight bits would give.
pub struct Margins {
    own: ScanList<Fixed, LANES>,
    wide: ScanList<Fixed, LANES>,
    saturated: i8,
    llrs: Vec<[i8; LANES]>,
}

impl Margins {
    pub fn new(spec: &Spec, engine: Engine) -> Self {
        let [own, wide] = [spec.decoder.sum_bits, i8::BITS as usize].map(|sum_bits| {
            let spec = Spec { decoder: DecoderSpec { list: 1, sum_bits, ..spec.decoder.clone() }, ..spec.clone() };
            ScanList::new(&spec, &spec.code.frozen, Unit::new(Widths::of(&spec.decoder).sum, engine))
        });
        Self { own, wide, saturated: Widths::of(&spec.decoder).sum.certain(), llrs: zeros(spec.row_bits()) }
    }

    /// The margin of each row, from a check's input as it would be if all zeros had been sent.
    pub fn of_rows(&mut self, input: &Block<i8>) -> Vec<i8> {
        let mut margins = Vec::new();
        for first_row in (0..input.rows()).step_by(LANES) {
            for (position, llrs) in self.llrs.iter_mut().enumerate() {
                input.load_into(first_row, position, llrs);
            }
            let both =
                self.own.least_deciding_llr(&self.llrs).into_iter().zip(self.wide.least_deciding_llr(&self.llrs));
            margins.extend(both.map(|(own, wide)| if own < self.saturated { own } else { own.max(wide) }));
        }
        margins.truncate(input.rows());
        margins
    }
}
