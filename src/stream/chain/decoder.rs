//! The model's decoder, with the evidence against its output gathered block by block.

use crate::{
    code::ModeSequence,
    config::Spec,
    model::{Block, Decoded, StreamModel, Verdict},
    stream::{
        Evidence, batch_rows,
        reencoding::{CodewordMonitor, StaircaseMonitor},
        report::Report,
    },
};

enum Monitor {
    Staircase(Box<StaircaseMonitor>),
    Codewords(Box<CodewordMonitor>),
    /// A plain polar code's CRC says all that there is to say.
    None,
}

pub struct ChainDecoder {
    spec: Spec,
    model: StreamModel,
    pub modes: ModeSequence,
    monitor: Monitor,
    report: Report,
}

impl ChainDecoder {
    pub fn new(spec: &Spec) -> Self {
        let monitor = if spec.code.is_staircase() {
            Monitor::Staircase(StaircaseMonitor::new(&spec.code).into())
        } else if spec.code.crc.bits() == 0 {
            Monitor::Codewords(CodewordMonitor::new(spec).into())
        } else {
            Monitor::None
        };
        Self {
            spec: spec.clone(),
            model: StreamModel::new(spec),
            modes: spec.mode_sequence(),
            monitor,
            report: Report::default(),
        }
    }

    /// Takes up to a batch of scaled LLRs. Gives them as a block, filled with erasures, and the data bits that they
    /// complete.
    pub fn push(&mut self, llrs: &[f32]) -> (Block<f32>, Vec<u8>) {
        let block = Block::from_rows(batch_rows(&self.spec), self.spec.row_bits(), llrs);
        if let Monitor::Staircase(monitor) = &mut self.monitor {
            monitor.receive(&block);
        }
        let rows = llrs.len().div_ceil(self.spec.row_bits()).next_multiple_of(self.spec.block_rows());
        let decoded = self.model.push(&block, self.modes.advance());
        if let (Monitor::Codewords(monitor), Some(decoded)) = (&mut self.monitor, &decoded) {
            monitor.compare(&block, &decoded.data, rows);
        }
        let bits = decoded.map_or_else(Vec::new, |decoded| self.accept(decoded, rows));
        (block, bits)
    }

    /// The data bits that the model has held back for the sake of speed. Call it before asking for any report.
    pub fn drain(&mut self) -> Vec<u8> {
        let mut bits = Vec::new();
        while let Some(decoded) = self.model.drain() {
            bits.extend(self.accept(decoded, self.spec.block_rows()));
        }
        bits
    }

    /// Pushes the oldest block out of the window with an erased one, where the tail is missing.
    pub fn flush(&mut self) -> Vec<u8> {
        let rows = self.spec.block_rows();
        let decoded = self.model.push(&Block::zeros(rows, self.spec.row_bits()), self.modes.advance());
        [decoded.map_or_else(Vec::new, |decoded| self.accept(decoded, rows)), self.drain()].concat()
    }

    /// Notes the evidence against a block that the model has just given. Only its first `rows` rows count.
    fn accept(&mut self, Decoded { data, crc_failed, outer, .. }: Decoded<()>, rows: usize) -> Vec<u8> {
        let Self { spec, model, monitor, report, .. } = self;
        for failures in crc_failed[..rows].chunks(spec.block_rows()) {
            let count = failures.iter().filter(|&&has_failed| has_failed).count() as u64;
            report.blocks += 1;
            report.crc_failures += count;
            if count > 0 {
                report.failed.add(Evidence::RowCrc, report.blocks..=report.blocks);
            }
            if outer == Verdict::Uncorrectable {
                report.failed.add(Evidence::OuterCode, report.blocks..=report.blocks);
            }
        }
        if let Monitor::Staircase(monitor) = monitor {
            monitor.compare(&data, &|| model.coded_bits());
        }
        data.first_rows(rows - spec.code.parity_rows())
    }

    /// The LLR of a median sample, if a staircase's blocks have shown it.
    pub fn median_llr(&self) -> Option<f32> {
        if let Monitor::Staircase(monitor) = &self.monitor { monitor.median_llr() } else { None }
    }

    /// The report on a whole stream, whose tail is in the window.
    pub fn finish(mut self) -> Report {
        match &mut self.monitor {
            Monitor::Staircase(monitor) => monitor.compare_tail(),
            Monitor::Codewords(monitor) => monitor.calibrate(),
            Monitor::None => {}
        }
        self.report_so_far()
    }

    /// The report on the start of a stream. For a plain polar code it is quick and rough.
    pub fn report_so_far(self) -> Report {
        let mut report = self.report;
        match self.monitor {
            Monitor::Staircase(monitor) => monitor.name_blocks(&mut report.failed),
            Monitor::Codewords(monitor) => report.likely_wrong = monitor.likely_wrong(),
            Monitor::None => {}
        }
        report.failed.cut_after(report.blocks);
        report
    }
}
