#!/usr/bin/env python3
"""Builds the tester for each board, estimates which configs fit, and fills the tables in docs/tester.md.

The reports are kept in docs/results/synth; remove one to build it again. Each takes some minutes.
"""

from typing import Any

from common import RESULTS, ROOT, polarstair, stored, write_table

# Each board, its FPGA, a config, its rows a clock, and a clock rate in MHz that it reaches at the first try.
BUILDS = [("ulx3s", "LFE5U-85F, grade 6", "speed", 2, 90), ("ecp5-evn", "LFE5UM5G-85F, grade 8", "speed", 2, 125)]


def row(board: str, fpga: str, config: str, rows_per_clock: int, mhz: int) -> list[str]:
    def build() -> Any:
        keys = {"hardware.clock_mhz": mhz, "hardware.rows_per_clock": rows_per_clock}
        report = polarstair("bitstream", keys, config, "--board", board, "--out", ROOT / "synth_out")
        return {key: value for key, value in report.items() if key not in ("bitstream", "config")}

    report = stored(RESULTS / "synth" / f"{config}-tester-{board}.json", build)
    clocks = [f"{mhz:.0f}" for mhz in (report["clock_mhz"], report["placement"]["fmax_mhz"])]
    speed = [f"{report['mbps']:,.0f}", f"{report['days_for_1e15_bits']:.1f}"]
    return [f"`{board}`", fpga, f"`{config}`", str(rows_per_clock), *clocks, *speed]


def fit(config: str) -> list[str]:
    """The boards' FPGAs are of one size, so one estimate serves both."""
    estimate = polarstair("bitstream", {}, config, "--board=ulx3s", "--estimate")
    counts = [f"{estimate[key]:,}" for key in ("luts", "ffs", "brams")]
    return [f"`{config}`", *counts, "no" if estimate["shortfalls"] else "yes"]


if __name__ == "__main__":
    # The tester takes neither a plain polar code nor modes.
    names = sorted(path.stem for path in ROOT.glob("configs/*.yaml"))
    staircases = [name for name in names if not name.startswith(("polar", "modes"))]
    write_table("tester.md", "fits", [["Config", "LUTs", "FFs", "BRAMs", "Fits either board"], *map(fit, staircases)])
    header = ["`--board`", "FPGA", "Config", "Rows a clock", "Clock, MHz", "Fmax, MHz", "Mb/s", "Days for 1e15 bits"]
    write_table("tester.md", "boards", [header, *(row(*build) for build in BUILDS)])
