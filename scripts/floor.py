#!/usr/bin/env python3
"""Holds the floor estimate against plain counts, where both reach, and fills the table in docs/error-rates.md."""

from common import Keys, polarstair, short, write_table

# Codes that are weak enough for the outer code to fail within a short run.
CASES: list[tuple[str, Keys, float]] = [
    ("direct", {"code.n": 32, "code.rows": 256, "code.outer_rows": 1}, 6.0),
    ("direct", {"code.n": 32, "code.rows": 256, "code.outer_rows": 2}, 5.0),
    ("speed", {"code.outer_rows": 1, "hardware.rows_per_clock": 1}, 3.2),
    ("speed", {"code.outer_rows": 2, "hardware.rows_per_clock": 1}, 3.15),
    ("optical-25", {}, 2.95),
    ("optical-15", {}, 3.61),
]


def row(config: str, keys: Keys, ebn0: float) -> list[object]:
    results = polarstair("ber", keys, config, f"--ebn0={ebn0}", "--max-bits=2e9", "--min-errors=50")
    code, (point,) = results["config"]["code"], results["points"]
    label = f"N={code['n']} K={code['k']} R={code['rows']} W={results['config']['decoder']['window']}"
    rates = [short(point[key], 0) for key in ("ber", "estimated_floor_ber")]
    return [label, code["outer_rows"], f"{ebn0} dB", point["block_errors"], *rates]


if __name__ == "__main__":
    header = ["Code", "t", "Eb/N0", "Failed blocks", "Counted BER", "Estimate"]
    write_table("error-rates.md", "floor", [header, *(row(*case) for case in CASES)])
