#!/usr/bin/env python3
"""Holds the floor estimate against plain counts, where both reach, and fills the table in docs/error-rates.md."""

from typing import Any

from common import Keys, polarstair, short, write_table

# Each case: a config, its keys, an Eb/N0 near which its outer code starts to fail, and the bits of the long run.
CASES: list[tuple[str, Keys, float, float]] = [
    ("direct", {"code.n": 32, "code.rows": 256, "code.outer_rows": 1}, 4.6, 1e9),
    ("direct", {"code.n": 32, "code.rows": 256, "code.outer_rows": 2}, 4.2, 1e9),
    ("speed", {"code.outer_rows": 1, "hardware.rows_per_clock": 1}, 3.1, 4e9),
    ("speed", {"code.outer_rows": 2, "hardware.rows_per_clock": 1}, 3.05, 4e9),
    ("optical-7", {}, 4.66, 1e10),
    ("optical-25", {}, 2.95, 1e9),
]
# The run that gives the estimate is this many times shorter, and has another seed.
SHORTER = 20


def row(config: str, keys: Keys, ebn0: float, bits: float) -> list[object]:
    def run(*flags: str) -> Any:
        return polarstair("ber", keys, config, f"--ebn0={ebn0}", "--min-errors=1e9", *flags)

    results, (brief,) = run(f"--max-bits={bits}"), run(f"--max-bits={bits / SHORTER}", "--seed=2")["points"]
    code, (point,) = results["config"]["code"], results["points"]
    label = f"N={code['n']} K={code['k']} R={code['rows']} W={results['config']['decoder']['window']}"
    estimate = "none" if brief["estimated_floor_ber"] is None else short(brief["estimated_floor_ber"], 0)
    counted = [point["block_errors"], short(point["ber"], 0)]
    return [label, code["outer_rows"], f"{ebn0} dB", *counted, brief["block_errors"], estimate]


if __name__ == "__main__":
    header = ["Code", "t", "Eb/N0", "Failed blocks", "Counted BER", "Failed in the short run", "Its estimate"]
    write_table("error-rates.md", "floor", [header, *(row(*case) for case in CASES)])
