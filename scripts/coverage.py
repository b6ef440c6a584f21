#!/usr/bin/env python3
"""Holds the upper limits of short runs against long runs, and fills the table in docs/error-rates.md.

It fails if over 10 % of the runs of any length give a limit below the long-run BER, or if a long run gives none.
"""

from typing import Any

from common import RESULTS, Keys, polarstair, short, stored, write_table

SEEDS = range(100, 120)
LENGTHS = [1e6, 1.5e7, 1e8]
# Each case: a config, its keys, an Eb/N0, where that lies, and the bits of the long run.
CASES: list[tuple[str, Keys, float, str, float]] = [
    ("best", {}, 2.7, "waterfall", 4e9),
    ("direct", {}, 2.8, "waterfall", 2e9),
    ("direct", {}, 3.0, "floor", 4e9),
    ("gain", {}, 2.5, "waterfall", 4e9),
    ("speed", {}, 3.1, "floor", 4e9),
    ("default", {}, 6.0, "waterfall", 1e9),
    ("direct", {"code.n": 32}, 5.0, "floor", 1e9),
]


def case(config: str, keys: Keys, ebn0: float, place: str, bits: float) -> tuple[list[str], bool]:
    def point(*flags: str) -> Any:
        return polarstair("ber", keys, config, f"--ebn0={ebn0}", *flags)["points"][0]

    def measure_long_run() -> Any:
        return polarstair("ber", keys, config, f"--ebn0={ebn0}", f"--max-bits={bits}", "--min-errors=1e9")

    label = " ".join([config, *(f"{key}={value}" for key, value in keys.items())])
    path = RESULTS / "ber" / "coverage" / f"{label.replace(' ', '-')}-{ebn0}.json"
    stored(path, measure_long_run)
    (long_run,) = polarstair("merge", {}, path)["points"]
    cells, holds = [f"`{label}`", f"{ebn0} dB, {place}", short(long_run["ber"]), short(long_run["ber_high"])], True
    for length in LENGTHS:
        limits = [point(f"--max-bits={length}", f"--seed={seed}")["ber_high"] for seed in SEEDS]
        too_low = sum(limit is not None and limit < long_run["ber"] for limit in limits)
        cells.append(f"{too_low} of {len(limits) - limits.count(None)}")
        holds &= too_low <= 0.1 * len(limits)
    print(cells, flush=True)
    return cells, holds


if __name__ == "__main__":
    results = [case(*arguments) for arguments in CASES]
    header = ["Config", "Eb/N0", "Long-run BER", "Its limit", *(f"{short(bits)} bits" for bits in LENGTHS)]
    write_table("error-rates.md", "coverage", [header, *(cells for cells, _ in results)])
    raise SystemExit(not all(holds for _, holds in results))
