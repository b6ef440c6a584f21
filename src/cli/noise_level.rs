//! The flags that say what channel it is, and how noisy, in any of three units.

use crate::{
    ber::{EBN0_RANGE, Medium, Plan, parse_decibels},
    error::{Result, refuse},
    formats::text::excerpt,
};

#[derive(clap::Args)]
pub struct NoiseArgs {
    /// The kind of channel
    #[arg(long, value_enum, ignore_case = true, default_value = "awgn")]
    pub channel: Medium,
    /// Es/N0 in dB, in place of --ebn0
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["ebn0", "input_ber"])]
    esn0: Option<String>,
    /// The BER of hard decisions on the channel, such as 2e-2, in place of --ebn0; for bec, half the share of erasures
    #[arg(long, value_name = "BER", conflicts_with = "ebn0")]
    input_ber: Option<String>,
}

impl NoiseArgs {
    /// The Eb/N0 of each value that was given in another unit, for a code of this rate.
    pub fn ebn0s(&self, rate: f64) -> Result<Option<Vec<f64>>> {
        let from_esn0 = |esn0_db: f64| match esn0_db - self.channel.esn0_offset(rate) {
            ebn0_db if EBN0_RANGE.contains(&ebn0_db) => Ok(Plan::rounded(ebn0_db)),
            ebn0_db => refuse!("--esn0 {esn0_db} is an Eb/N0 of {ebn0_db:.1} dB; stay within -50 to 100 dB"),
        };
        let from_input_ber = |item: &str| match item
            .trim()
            .parse()
            .ok()
            .and_then(|ber| self.channel.ebn0_for(ber, rate))
        {
            Some(ebn0_db) => Ok(Plan::rounded(ebn0_db)),
            None => refuse!(
                "--input-ber: `{}` is no BER that this channel can give; write numbers above 0 and below 0.5, such as 1e-2,2e-2",
                excerpt(item)
            ),
        };
        match (&self.esn0, &self.input_ber) {
            (Some(list), _) => {
                parse_decibels("--esn0", list)?.into_iter().map(from_esn0).collect::<Result<_>>().map(Some)
            }
            (_, Some(list)) => list.split(',').map(from_input_ber).collect::<Result<_>>().map(Some),
            _ => Ok(None),
        }
    }
}
