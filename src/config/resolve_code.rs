//! The `code` section: its defaults, and its keys checked against each other.

use super::{Settings, defaults, settings::whole_number};
use crate::{
    code::{
        Code, Coupling, Crc, FrozenSet, Interleaver, InterleaverKind, Outer, Overlap, mean_llrs, noise_sigma,
        polarisation_weights,
    },
    error::{Error, Result},
    formats::{
        frozen::{self, Convention, Expected, Marks, Order, Reading},
        text,
    },
};

const MAX_ROWS: usize = 4096;

enum Construction {
    Weight,
    Gaussian,
    List(Vec<usize>),
    File(std::path::PathBuf),
}

impl Settings {
    /// Also gives any warning about the frozen set.
    pub(super) fn code(&self, interleaver_seed: u64) -> Result<(Code, Option<String>)> {
        use {Coupling::*, InterleaverKind::*};
        let coupling = self.choice("code.coupling", &[Transform, Direct, None])?.unwrap_or(Transform);
        let lengths = if coupling == None { 8..=1024 } else { 16..=512 };
        let n = self.power_of_two("code.n", lengths)?.unwrap_or(128);
        let overlap = self.overlap(n, coupling)?;
        let row_bits = overlap.as_ref().map_or(coupling.row_bits(n), |overlap| n - overlap.bits());

        let construction = self.construction()?;
        let mode_ks = self.modes(n - row_bits + 1..=n - 1)?;
        if !mode_ks.is_empty() && !matches!(construction, Construction::Weight) {
            let cause = "needs frozen sets that lie inside each other; set code.frozen to pw, or remove it";
            return Err(self.error("code.modes", cause));
        }
        let k = mode_ks.iter().max().map_or_else(|| self.dimension(n, row_bits, &construction), |&k| Ok(k))?;
        let crc = self.crc(mode_ks.iter().copied().fold(k, usize::min) - (n - row_bits))?;
        let modes = mode_ks.iter().map(|k| FrozenSet::polarisation_weight(row_bits, n - k)).collect();
        let Reading { set: frozen, warning } = self.frozen_set(construction, [n, k, row_bits], overlap.as_ref())?;
        let kind = self.choice("code.interleaver", &[Std, Trs, Frz, Rnd])?.unwrap_or(defaults::interleaver(coupling));
        let rows = self.rows(coupling, kind, coupling.row_bits(n))?;
        let interleaver = Interleaver::with_overlap(kind, &frozen, overlap.as_ref(), rows, interleaver_seed);
        let is_bit_reversed = self.plain_code_flag("code.bit_reversed", "orders the codeword", coupling)?;
        let is_systematic = self.plain_code_flag("code.systematic", "puts the data in the codeword", coupling)?;
        let inner = Code {
            n,
            coupling,
            overlap,
            frozen,
            modes,
            interleaver,
            crc,
            outer: Option::None,
            is_bit_reversed,
            is_systematic,
        };
        Ok((Code { outer: self.outer(&inner)?, ..inner }, warning))
    }

    /// A flag that only a plain polar code may turn on.
    fn plain_code_flag(&self, key: &str, effect: &str, coupling: Coupling) -> Result<bool> {
        let is_on = self.flag(key)?.unwrap_or(false);
        if is_on && coupling != Coupling::None {
            let cause = format!("{effect} of a plain polar code; remove it, or set code.coupling to none");
            return Err(self.error(key, cause));
        }
        Ok(is_on)
    }

    fn outer(&self, inner: &Code) -> Result<Option<Outer>> {
        let key = "code.outer_rows";
        let rows = inner.block_rows();
        let Some(strength @ 1..) = self.integer(key, 0..=Outer::MAX_STRENGTH)? else { return Ok(None) };
        let outer = Outer::new(strength, inner.data_bits());
        let cause = if !inner.is_staircase() {
            "corrects rows of a block, and coupling none has no blocks; remove it, or set code.coupling to direct"
                .into()
        } else if inner.crc.bits() > 0 {
            "flags bad blocks by itself, and does not go with a CRC; set it or code.crc_bits to 0".into()
        } else if 2 * outer.parity_rows() > rows {
            format!(
                "needs {} parity rows, which is over half of the block's {rows}; lower it, or raise code.rows",
                outer.parity_rows()
            )
        } else if rows > outer.most_rows() {
            format!(
                "can tell only {} rows apart when a row has {} data bits, and the block has {rows}; lower code.rows, or \
                 raise code.k",
                outer.most_rows(),
                inner.data_bits()
            )
        } else {
            return Ok(Some(outer));
        };
        Err(self.error(key, cause))
    }

    /// The CRC of a row with `free` bits that are not frozen.
    fn crc(&self, free: usize) -> Result<Crc> {
        let crc = Crc::new(self.integer("code.crc_bits", 0..=Crc::MAX_BITS)?.unwrap_or(0));
        if crc.bits() >= free {
            let cause = format!("leaves no room for data in a row of {free} bits; lower it or raise code.k");
            return Err(self.error("code.crc_bits", cause));
        }
        let key = "code.crc_polynomial";
        let number = |text: &str| match text.to_lowercase().strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        let Some(polynomial) = self.get(key, "a number such as 0x1021", number)? else { return Ok(crc) };
        let cause = match crc.bits() {
            0 => "does not show its own degree; set code.crc_bits too".into(),
            bits => format!(
                "is {polynomial:#x}, which is no generator of degree {bits}; write it highest power first, so that it is \
                 odd, and check code.crc_bits"
            ),
        };
        crc.with_polynomial(polynomial).filter(|crc| crc.bits() > 0).ok_or_else(|| self.error(key, cause))
    }

    /// The set covers the `row_bits` positions of U.
    fn frozen_set(
        &self,
        construction: Construction,
        [n, k, row_bits]: [usize; 3],
        overlap: Option<&Overlap>,
    ) -> Result<Reading> {
        let convention = Convention {
            first: self.integer("code.frozen.first", 0..=1)?.unwrap_or(0),
            is_bit_reversed: self.flag("code.frozen.bit_reversed")?.unwrap_or(false),
            is_mirrored: self.flag("code.frozen.mirrored")?.unwrap_or(false),
        };
        let expected = Expected {
            n,
            len: if overlap.is_some() { n } else { row_bits },
            overlap: overlap.map_or(&[], Overlap::inside),
            count: n - k,
            order: self.choice("code.frozen.order", &[Order::MostReliableFirst, Order::LeastReliableFirst])?,
            marks: self.choice("code.frozen.marks", &[Marks::Frozen, Marks::Information])?,
            convention,
        };
        let design_ebn0 = self.real("code.design_ebn0", -10.0..=20.0)?.unwrap_or(defaults::DESIGN_EBN0);
        let within_u = |set: FrozenSet| overlap.map(|overlap| overlap.within_u(&set)).unwrap_or(set);
        let reliabilities = match construction {
            Construction::Weight => polarisation_weights(n),
            Construction::Gaussian => {
                mean_llrs(n, noise_sigma(design_ebn0, (k + row_bits - n) as f64 / row_bits as f64))
            }
            Construction::List(positions) => {
                let Reading { set, warning } = frozen::from_list(&positions, expected)
                    .map_err(|cause| self.error("code.frozen", format!("does not fit: {cause}")))?;
                let warning = warning.map(|warning| self.remark("code.frozen", warning));
                return Ok(Reading { set: within_u(set), warning });
            }
            Construction::File(path) => {
                let bytes = text::read_limited(&path, "frozen-set file", frozen::LARGEST_FILE)?;
                let in_file = |text: String| format!("{}: {text}", path.display());
                let Reading { set, warning } =
                    frozen::parse(&bytes, expected).map_err(in_file).map_err(Error::Input)?;
                let warning = warning.map(|warning| in_file(format!("the set {warning}")));
                return Ok(Reading { set: within_u(set), warning });
            }
        };
        let of_u: Vec<f64> = match overlap {
            Some(overlap) => overlap.outside().iter().map(|&position| reliabilities[position]).collect(),
            None => reliabilities[..row_bits].into(),
        };
        let set = FrozenSet::least_reliable(&of_u, n - k);
        let keys = ["code.frozen.first", "code.frozen.bit_reversed", "code.frozen.mirrored"];
        match keys.into_iter().find(|key| self.has(key)) {
            Some(key) => Err(self.error(key, "describes a file or a list; set code.frozen.file too")),
            None => Ok(Reading { set, warning: None }),
        }
    }

    /// R, which is `row_bits` in a square block. A plain polar code's interleaver is never used, and is square.
    fn rows(&self, coupling: Coupling, kind: InterleaverKind, row_bits: usize) -> Result<usize> {
        if coupling == Coupling::None && self.has("code.rows") {
            let cause = "is the height of a staircase's block, and coupling none has no blocks; remove it, or set \
                         code.coupling to direct";
            return Err(self.error("code.rows", cause));
        }
        let rows = self.power_of_two("code.rows", row_bits..=MAX_ROWS)?.unwrap_or(row_bits);
        if rows > row_bits && kind == InterleaverKind::Std {
            let cause = format!(
                "must be {row_bits} with the interleaver std, whose quarter turn fits only a square block; for a tall \
                 one, set code.interleaver to rnd, trs or frz"
            );
            return Err(self.error("code.rows", cause));
        }
        Ok(rows)
    }

    fn construction(&self) -> Result<Construction> {
        if let Some(path) = self.frozen_file()? {
            return Ok(Construction::File(path));
        }
        if let Some(key) = ["code.frozen.order", "code.frozen.marks"].into_iter().find(|key| self.has(key)) {
            return Err(self.error(key, "describes a file; set code.frozen.file too"));
        }
        match self.get("code.frozen", "", |text| Some(text.to_lowercase())).as_ref().map(Option::as_deref) {
            Ok(None | Some("pw")) => Ok(Construction::Weight),
            Ok(Some("ga")) => Ok(Construction::Gaussian),
            _ => {
                let positions =
                    self.list("code.frozen", "pw, ga, a list of positions or {file: PATH}", whole_number)?;
                Ok(Construction::List(positions.unwrap_or_default()))
            }
        }
    }

    /// K: as given, or from the rate, or from the length of a frozen list, or 7N/8.
    fn dimension(&self, n: usize, row_bits: usize, construction: &Construction) -> Result<usize> {
        let range = n - row_bits + 1..=n - 1;
        let k = self.integer("code.k", range.clone())?;
        let from_rate = self.real("code.rate", 0.0..=1.0)?.map(|rate| (rate * n as f64).round() as usize);
        let (key, k) = match (k, from_rate, construction) {
            (Some(k), Some(other), _) if k != other => {
                return Err(
                    self.error("code.rate", format!("gives K = {other}, but code.k is {k}; keep one of the two"))
                );
            }
            (Some(k), ..) => return Ok(k),
            (None, Some(k), _) => ("code.rate", k),
            (None, None, Construction::List(positions)) => ("code.frozen", n.saturating_sub(positions.len())),
            _ => return Ok(n / 8 * 7),
        };
        if !range.contains(&k) {
            let cause = format!("gives K = {k}, and at N = {n} K must be from {} to {}", range.start(), range.end());
            return Err(self.error(key, cause));
        }
        Ok(k)
    }
}
