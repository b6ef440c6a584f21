//! Measures a few points of an error-rate curve.
//!
//!     cargo run --release --example error_rate

use polarstair::{Error, Spec, Trial};

fn main() -> Result<(), Error> {
    let spec = Spec::from_yaml("code: {n: 128, coupling: direct}")?;
    println!("Eb/N0       bits  bursts  BER");
    for ebn0_db in [2.5, 2.75, 3.0, 3.25] {
        let mut trial = Trial::at(ebn0_db);
        trial.max_bits = 10_000_000;
        let counts = polarstair::error_rate(&spec, &trial)?;
        println!("{ebn0_db:5.2} {:10} {:7}  {:.1e}", counts.bits, counts.bursts, counts.ber());
    }
    Ok(())
}
