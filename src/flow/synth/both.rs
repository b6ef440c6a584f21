//! The two tops that one end of a link holds, side by side in one design, to show that they fit a device together.

use crate::{
    hdl::{Builder, Unit, ports},
    hw::{Design, LatencyParts, Top, TopFigures, TopInputs, TopOutputs},
};

ports! {
    pub struct BothInputs {
        /// Those of the encoder, or of the transmitter.
        sending: TopInputs,
        /// Those of the decoder, or of the receiver.
        receiving: TopInputs,
    }

    pub struct BothOutputs {
        /// Those of the encoder, or of the transmitter.
        sending: TopOutputs,
        /// Those of the decoder, or of the receiver.
        receiving: TopOutputs,
    }
}

pub struct Both<'a> {
    design: &'a Design,
    tops: [&'a Top; 2],
    pub unit: Unit<BothInputs, BothOutputs>,
}

impl<'a> Both<'a> {
    pub const NAME: &'static str = "both";

    pub fn new(design: &'a Design) -> Self {
        let tops = design.link.as_ref().map_or([&design.encoder, &design.decoder], <[Top; 2]>::each_ref);
        let [sender, receiver] = tops;
        let mut m = Builder::new(Self::NAME);
        let shape = BothInputs { sending: sender.unit.inputs.clone(), receiving: receiver.unit.inputs.clone() };
        let inputs = m.inputs(shape);
        let outputs = BothOutputs {
            sending: m.instance(sender.name(), &sender.unit, inputs.sending.clone()),
            receiving: m.instance(receiver.name(), &receiver.unit, inputs.receiving.clone()),
        };
        Self { design, tops, unit: m.finish("Only for measuring: two tops on one clock.", &inputs, outputs) }
    }

    /// The throughput is that of the slower top, and the latency that through both.
    pub fn figures(&self) -> TopFigures<'_> {
        let [sending, receiving] = self.tops.map(|top| self.design.info_bits_per_cycle(top));
        let [sender, receiver] = self.tops;
        TopFigures {
            module: &self.unit.module,
            latency: LatencyParts { pipeline: sender.latency.total() + receiver.latency.pipeline, ..receiver.latency },
            info_bits_per_cycle: sending.min(receiving),
            window_bits: receiver.window_bits,
        }
    }
}
