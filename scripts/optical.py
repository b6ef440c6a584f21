#!/usr/bin/env python3
"""The long runs of the optical configs, and their tables in docs/error-rates.md.

From nothing they take about two hours on one core. They run in shards, which are kept in docs/results/ber/shards:
stop the script at any time, and it goes on from there.
"""

import json
from dataclasses import dataclass
from typing import Any

from common import RESULTS, polarstair, short, write_table
from hardware import estimated

DOCUMENT = "error-rates.md"
SHARD_BITS = 1e11


@dataclass
class Run:
    config: str
    ebn0: float
    bits: float

    def results(self) -> Any:
        path, count = RESULTS / "ber" / f"{self.config}-long.json", round(self.bits / SHARD_BITS)
        if not path.exists():
            shards = [RESULTS / "ber" / "shards" / f"{self.config}-{self.ebn0}-{index}.json" for index in range(count)]
            shards[0].parent.mkdir(exist_ok=True)
            for index, shard in enumerate(shards):
                limits = [f"--ebn0={self.ebn0}", f"--max-bits={self.bits}", "--chain-blocks=10000"]
                polarstair("ber", {}, self.config, *limits, f"--shard={index}/{count}", "--output", shard, "--resume")
            polarstair("merge", {}, *shards, "--output", path)
        return json.loads(path.read_text())


RUNS = [
    Run("optical-7", 4.73, 1e11),
    Run("optical-15", 3.72, 1e12),
    Run("optical-25", 3.09, 1e11),
    Run("optical-33", 2.6, 1e11),
]
# Each one's overhead, Eb/N0, distance from the Shannon limit of its own kind of input, and what is claimed there.
STANDARDS = [
    ["ITU-T G.709.2", "6.7 %", "5.58", "0.56, hard decisions", "published: 1e-15, a net gain of 9.41 dB"],
    ["OIF 400ZR", "14.8 %", "4.6", "1.8", "published: 1e-15, a net gain of 10.4 dB"],
    ["Open ROADM oFEC", "15.3 %", "3.86", "1.11", "published: 1e-15, a net gain of 11.1 dB"],
    ["DVB-S2, QPSK 3/4", "34.5 %", "2.31", "0.73", "published: packet errors at 1e-7"],
]


def decoder_figures(config: str) -> list[str]:
    """Its throughput and its area."""
    family, _, decoder = estimated(config)
    return [f"{decoder['info_bits_per_cycle']:.1f} bits a clock", f"{decoder['luts']:,} LUTs of {family}, estimated"]


def row(run: Run) -> list[str]:
    results = run.results()
    (point,) = results["points"]
    counts = f"{point['bit_errors']} errors in {short(point['bits'])} bits, {point['wrong_rows']} rows corrected"
    return [
        f"`{run.config}`",
        f"{100 / results['rate'] - 100:.1f} %",
        f"{run.ebn0:.2f}",
        f"{point['shannon_gap_db']:.2f}",
        f"under {short(point['ber_high'])}: {counts}",
        *decoder_figures(run.config),
    ]


if __name__ == "__main__":
    rows = [*map(row, RUNS), *([*standard, "", ""] for standard in STANDARDS)]
    rows.sort(key=lambda row: float(row[1].split()[0]))
    header = ["Code", "Overhead", "Eb/N0, dB", "From Shannon, dB", "BER there", "Decoder's throughput", "Its area"]
    write_table(DOCUMENT, "optical", [header, *rows])
