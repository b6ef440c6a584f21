//! The points that Condo, Bioglio, Pillet and Land published, from the figures of their paper.

use crate::{
    code::{Coupling, InterleaverKind},
    config::{Algorithm, Spec},
};
use serde::Deserialize;

#[derive(Deserialize)]
struct Row {
    figure: String,
    algorithm: Algorithm,
    n: usize,
    rate: String,
    window: usize,
    interleaver: InterleaverKind,
    iterations: Option<usize>,
    list: Option<usize>,
    crc_bits: usize,
    reduction: bool,
    ebn0_db: f64,
    ber: f64,
}

impl Row {
    fn is_for(&self, spec: &Spec) -> bool {
        let code = &spec.code;
        let decoder = &spec.decoder;
        let k = crate::formats::text::number(&self.rate).map(|rate| (rate * self.n as f64).round() as usize);
        // The second is not the paper's code, but it lies close to the paper's curves.
        (code.coupling == Coupling::Transform || code.coupling == Coupling::Direct && !decoder.reverse)
            && code.overlap.is_none()
            && !code.has_modes()
            && (code.n, Some(code.k()), code.crc.bits()) == (self.n, k, self.crc_bits)
            && (decoder.algorithm, decoder.window, decoder.reduction) == (self.algorithm, self.window, self.reduction)
    }

    fn has_details_of(&self, spec: &Spec) -> bool {
        let ours = (spec.code.interleaver.kind(), spec.decoder.iterations, spec.decoder.list);
        ours == (self.interleaver, self.iterations.unwrap_or(1), self.list.unwrap_or(1))
    }
}

/// The one point that the paper gives for a smaller overlap, in its text. It is that of an earlier scheme, with
/// systematic components and a list of 32.
fn point_with_overlap(spec: &Spec) -> Option<(f64, f64)> {
    let code = &spec.code;
    let sizes = (code.n, code.k(), code.overlap.as_ref()?.bits(), spec.window());
    (sizes == (256, 224, 80, 5) && code.coupling == Coupling::Transform).then_some((5.5, 6e-6))
}

/// The published (Eb/N0, BER) for the same code, window and algorithm. Where the paper has several
/// such curves, the one with the same interleaver, iterations and list is preferred.
pub fn points_for(spec: &Spec) -> Vec<(f64, f64)> {
    if let Some(point) = point_with_overlap(spec) {
        return vec![point];
    }
    let table = csv::Reader::from_reader(include_str!("../../docs/results/published.csv").as_bytes());
    let rows: Vec<Row> = table.into_deserialize().flatten().filter(|row: &Row| row.is_for(spec)).collect();
    let Some(chosen) = rows.iter().find(|row| row.has_details_of(spec)).or(rows.first()) else { return Vec::new() };
    let same_curve = |row: &&Row| (&row.figure, row.interleaver) == (&chosen.figure, chosen.interleaver);
    rows.iter().filter(same_curve).filter(|row| row.ber > 0.0).map(|row| (row.ebn0_db, row.ber)).collect()
}
