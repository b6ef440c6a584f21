//! Compares the size and the speed of a few decoders, with no synthesis tool.
//!
//!     cargo run --release --example estimate

use polarstair::{Error, Family, Spec};

fn main() -> Result<(), Error> {
    println!("   N    LUTs     FFs  BRAMs  bits/clock  latency");
    for n in [32, 64, 128, 256] {
        let spec = Spec::from_yaml(&format!("code: {{n: {n}, coupling: direct}}"))?;
        let decoder = polarstair::estimate(&spec, Family::Ecp5)?.decoder;
        println!(
            "{n:4} {:7} {:7} {:6} {:11.1} {:8}",
            decoder.luts, decoder.ffs, decoder.brams, decoder.info_bits_per_cycle, decoder.latency_cycles
        );
    }
    Ok(())
}
