#!/usr/bin/env python3
"""Calibrates `estimate` against Yosys, or checks it on other configs.

`fit` rewrites src/flow/estimate/costs.json; build again afterwards. `check` fills the table in
docs/performance.md, and fails if an estimate is off by more than 15 % (block RAMs: 10 % or one).
"""

import argparse
import itertools
import json
import shlex
import statistics
import tempfile
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from common import ROOT, polarstair, write_table

FAMILIES = ["ecp5", "ice40", "xc7"]
CORES = ["encoder", "decoder"]
WIDTHS = range(3, 9)
WEIGHTS = ["logic_luts", "carry_bits", "shift_registers", "ram_mux_bits", "lut_ram_mux_bits"]

SMALL_SC = "code.n=16 decoder.window=2 decoder.algorithm=sc code.coupling=direct"
# SC in a staircase and SCAN with soft output use every kind of cell between them, so each width has both.
FIT = [
    *(f"{SMALL_SC} decoder.llr_bits={q} decoder.message_bits={q}" for q in WIDTHS),
    *(f"code.n=32 code.coupling=none hardware.soft_output=true decoder.llr_bits={q}" for q in WIDTHS[1:]),
    # Three bits have no soft output, but SCANL has its cell.
    "code.n=16 decoder.window=2 decoder.algorithm=scanl decoder.list=2 decoder.llr_bits=3 decoder.message_bits=3",
    "code.n=32 code.rows=128 code.coupling=direct decoder.llr_bits=3 decoder.message_bits=3 decoder.window=12",
    "code.n=32 code.interleaver=std decoder.window=8 hardware.ram_delay=0",
    "code.n=64 code.coupling=direct decoder.window=3 code.crc_bits=5 decoder.reduction=true",
    "code.n=32 decoder.algorithm=scanl decoder.list=2 hardware.cores=2 decoder.window=20",
]
CHECK = [
    "code.coupling=direct",
    "code.n=64 decoder.llr_bits=6 decoder.window=7",
    "code.n=32 code.k=26 code.coupling=direct decoder.llr_bits=4 hardware.ram_width=16",
    "code.n=32 code.coupling=direct code.interleaver=std hardware.cores=3 decoder.window=6 decoder.iterations=2",
    "code.n=64 decoder.algorithm=sc code.crc_bits=4 hardware.logic_depth=9",
    "code.n=32 decoder.algorithm=scanl decoder.list=4 code.crc_bits=3 decoder.reduction=true decoder.llr_bits=7",
    "code.n=128 code.k=96 code.coupling=none decoder.algorithm=sc",
    "code.n=64 code.k=40 code.coupling=none hardware.soft_output=true code.crc_bits=8 decoder.llr_bits=8",
]
DIRECT_TALL = "code.coupling=direct decoder.alpha_on=beta decoder.keep_saturated=true"
CHECK_TALL = [
    f"{DIRECT_TALL} code.n=64 code.rows=256 decoder.window=10 hardware.rows_per_clock=4 hardware.lut_delay=4",
    f"{DIRECT_TALL} code.n=64 code.rows=512 decoder.llr_bits=4 decoder.sum_bits=5 hardware.rows_per_clock=8",
    f"{DIRECT_TALL} code.n=32 code.k=27 code.rows=1024 decoder.window=8 decoder.llr_bits=6 hardware.lut_delay=3",
    "code.coupling=direct code.n=128 code.k=120 code.rows=128 decoder.message_bits=6 hardware.rows_per_clock=2",
    f"{DIRECT_TALL} code.n=64 code.k=58 code.rows=64 decoder.llr_bits=3 decoder.message_bits=3 decoder.window=6",
    "code.n=32 code.rows=64 code.crc_bits=3 decoder.reduction=true hardware.rows_per_clock=2 hardware.cores=2",
    "code.n=16 code.rows=4096 code.coupling=direct decoder.algorithm=sc decoder.window=3 hardware.rows_per_clock=16",
]


def compare(family: str, configs: list[str], jobs: int) -> list[tuple[Any, Any]]:
    """The estimate and the Yosys result of each core of each config."""

    def both(config: str) -> list[tuple[Any, Any]]:
        keys = dict(item.split("=") for item in shlex.split(config))
        if family == "ice40":
            # It has no LUT RAM.
            keys.pop("hardware.lut_delay", None)
        with tempfile.TemporaryDirectory() as scratch:
            measured = polarstair("synth", keys, "--family", family, "--out", scratch)
        estimated = polarstair("estimate", keys, "--family", family)
        return [(estimated[core] | {"label": f"{config} {core}"}, measured[core]) for core in CORES]

    with ThreadPoolExecutor(jobs) as pool:
        return [pair for pairs in pool.map(both, configs) for pair in pairs]


def fit(pairs: list[tuple[Any, Any]]) -> dict[str, dict[str, float]]:
    """Cells cost what Yosys made of them. The weights are least squares on the relative error of the rest."""
    samples: dict[str, list[int]] = {}
    features, targets = [], []
    for estimated, measured in pairs:
        counts = {name[5:]: count for name, count in estimated["structure"].items() if name.startswith("cell ")}
        # A cell that was mapped as a part of another has no LUTs of its own.
        own = {name: measured["module_luts"].get(name, 0) for name in counts}
        for name, luts in own.items():
            samples.setdefault(name, []).append(luts)
        rest = measured["luts"] - sum(own[name] * count for name, count in counts.items())
        rest -= estimated["structure"].get("ram_luts", 0)
        features.append([estimated["structure"].get(name, 0) / measured["luts"] for name in WEIGHTS])
        targets.append(rest / measured["luts"])
    # A weak pull towards one LUT each settles the weights that these configs hardly exercise.
    pull = 0.02
    matrix = np.vstack([features, pull * np.eye(len(WEIGHTS))])
    weights = np.linalg.lstsq(matrix, np.array(targets + [pull] * len(WEIGHTS)), rcond=None)[0]
    # A cell may take one LUT more or less from design to design.
    cells: dict[str, float] = {name: statistics.median_low(luts) for name, luts in sorted(samples.items())}
    return {"cells": cells, "weights": dict(zip(WEIGHTS, weights.round(3).tolist(), strict=True))}


def check(families: list[str], jobs: int) -> bool:
    rows: list[list[str]] = [["Family", "Blocks", "LUTs", "Flip-flops", "Block RAMs"]]
    misses = []
    for family, (blocks, configs) in itertools.product(families, [("square", CHECK), ("tall", CHECK_TALL)]):
        pairs = compare(family, configs, jobs)
        rows.append([family, blocks])
        for key in ("luts", "ffs", "brams"):
            errors = [(estimated[key] - measured[key]) / max(measured[key], 1) for estimated, measured in pairs]
            rows[-1].append(f"{min(errors):+.0%} to {max(errors):+.0%}")
            for estimated, measured in pairs:
                allowed = max(1, 0.1 * measured[key]) if key == "brams" else 0.15 * measured[key]
                if abs(estimated[key] - measured[key]) > allowed:
                    misses.append(f"{family} {estimated['label']}: {estimated[key]} {key} against {measured[key]}")
    write_table("performance.md", "estimate", rows)
    print("\n".join(misses))
    return not misses


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("task", choices=["fit", "check"])
    parser.add_argument("--jobs", type=int, default=2)
    args = parser.parse_args()
    if args.task == "check":
        raise SystemExit(not check(FAMILIES, args.jobs))
    costs = {family: fit(compare(family, FIT, args.jobs)) for family in FAMILIES}
    (ROOT / "src" / "flow" / "estimate" / "costs.json").write_text(json.dumps(costs, indent=1) + "\n")


if __name__ == "__main__":
    main()
