#!/usr/bin/env python3
"""Compares the config `modes` with decoders that are built for one rate, and fills the tables of docs/modes.md.

It fails if modes take over 1.5 times the LUTs, or lose over 0.05 dB. Results are kept in docs/results.
"""

from functools import partial
from typing import Any

from common import RESULTS, ROOT, polarstair, stored, write_table
from curves import Curve
from hardware import ECP5

BER = 1e-6
# Each mode's K, and an Eb/N0 a little before it reaches the BER.
STARTS = {52: 1.7, 54: 1.9, 56: 2.35, 58: 2.9}
# The shared amplitude is 7. A decoder for one rate may take the best of these.
AMPLITUDES = [6, 7, 8]


def decoder_area(config: str, rows_per_clock: int) -> Any:
    keys = {"hardware.rows_per_clock": rows_per_clock}
    report = polarstair("synth", keys, config, "--device", ECP5, "--only=decoder", "--out", ROOT / "synth_out")
    return {key: report["decoder"][key] for key in ("luts", "ffs", "brams", "yosys")}


def area() -> bool:
    rows: list[list[object]] = [["Rows a clock", "LUTs, `gain`", "LUTs, `modes`", "Ratio", "Block RAMs of each"]]
    ratios = []
    for rows_per_clock in (2, 4):
        one, all_four = (
            stored(
                RESULTS / "modes" / f"{config}-p{rows_per_clock}.json", partial(decoder_area, config, rows_per_clock)
            )
            for config in ("gain", "modes")
        )
        ratios.append(all_four["luts"] / one["luts"])
        luts = [f"{each['luts']:,}" for each in (one, all_four)]
        rows.append([rows_per_clock, *luts, f"{ratios[-1]:.2f}", f"{one['brams']} and {all_four['brams']}"])
    write_table("modes.md", "area", rows)
    return bool(max(ratios) <= 1.5)


def needed_ebn0(name: str, config: str, keys: dict[str, object], start: float) -> float:
    ebn0 = Curve(f"modes/{name}", keys, start, 0.05, 4e8, BER, config).crossing(BER)
    if ebn0 is None:
        raise SystemExit(f"{name} starts below a BER of {BER}; lower its start")
    return ebn0


def error_rates() -> bool:
    rows: list[list[object]] = [["Mode", "K", "Rate", "dB for 1e-6", "Built for that rate", "Its amplitude"]]
    losses = []
    for mode, (k, start) in enumerate(STARTS.items()):
        shared = needed_ebn0(f"mode-{mode}", "modes", {"code.block_modes": mode}, start)
        alone = {
            level: needed_ebn0(f"k{k}-amplitude{level}", "gain", {"code.k": k, "decoder.amplitude": level}, start)
            for level in AMPLITUDES
        }
        best = min(alone, key=alone.__getitem__)
        losses.append(shared - alone[best])
        rows.append([mode, k, f"{(k - 32) / 32:.3f}", f"{shared:.2f}", f"{alone[best]:.2f}", best])
    write_table("modes.md", "error-rates", rows)
    return max(losses) <= 0.05


if __name__ == "__main__":
    raise SystemExit(not all([area(), error_rates()]))
