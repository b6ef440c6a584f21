#!/usr/bin/env python3
"""Checks the default scaling at every length and rate, and fills the table in docs/error-rates.md.

Fixed point must reach a BER of 1e-4 within 0.3 dB of floating point, and the default
`encode | channel | decode` must give a file back.
"""

import argparse
import functools
import math
import random
import subprocess
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

from common import Keys, command_line, polarstair, write_table

BER, MOST_LOSS_DB, STEP_DB = 1e-4, 0.3, 0.125
LENGTHS = [32, 64, 128, 256, 512]
RATES = [Fraction(sixteenths, 16) for sixteenths in (2, 4, 8, 12, 14, 15)]
CODES: dict[str, Keys] = {
    "`direct`": {"code.coupling": "direct"},
    "`transform`": {"code.coupling": "transform"},
    "`none`, SCAN": {"code.coupling": "none"},
    "`none`, SC": {"code.coupling": "none", "decoder.algorithm": "sc"},
}


def crossing(keys: Keys, start: float) -> float:
    """The Eb/N0 at which the BER falls to the target, searched for from `start`."""

    @functools.cache
    def ber(step: int) -> float:
        # A plain code's curve is shallow, so it takes more errors to place it.
        bits, errors = (2e7, 1000) if keys["code.coupling"] == "none" else (4e6, 200)
        limits = [f"--max-bits={bits}", f"--min-errors={errors}", "--chain-blocks=200", "--threads=1"]
        return max(float(polarstair("ber", keys, f"--ebn0={step * STEP_DB}", *limits)["points"][0]["ber"]), 1e-7)

    low, high = round(start / STEP_DB) - 1, round(start / STEP_DB) + 1
    while ber(low) < BER:
        low, high = low - 2, low
    while ber(high) >= BER:
        low, high = high, high + (8 if ber(high) > 30 * BER else 2)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if ber(middle) >= BER else (low, middle)
    return STEP_DB * (low + math.log(ber(low) / BER) / math.log(ber(low) / ber(high)))


def comes_back(keys: Keys) -> bool:
    data = stream = random.Random(1).randbytes(50_000)
    for line in (["encode"], ["channel"], ["decode", f"--bytes={len(data)}"]):
        run = subprocess.run(command_line(line[0], keys, *line[1:]), input=stream, capture_output=True, check=False)
        stream = run.stdout
    return run.returncode == 0 and stream == data


def config(code: Keys, n: int, rate: Fraction) -> Keys:
    row = n if code["code.coupling"] == "none" else n // 2
    return {**code, "code.n": n, "code.k": n - row + int(rate * row)}


def loss(keys: Keys) -> float:
    """What fixed point loses, in dB. It is infinite if the file does not come back."""
    in_float = crossing({**keys, "decoder.arithmetic": "float"}, 0)
    lost = crossing(keys, in_float) - in_float if comes_back(keys) else math.inf
    print(f"{dict(keys)}: {in_float:.2f} dB {lost:+.2f}", flush=True)
    return lost


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2)
    with ThreadPoolExecutor(parser.parse_args().jobs) as pool:
        worst = {
            label: [max(pool.map(loss, [config(code, n, rate) for n in LENGTHS])) for rate in RATES]
            for label, code in CODES.items()
        }
    rows = [[label, *(f"{lost:.2f}" for lost in losses)] for label, losses in worst.items()]
    write_table("error-rates.md", "defaults", [["Rate", *RATES], *rows])
    raise SystemExit(max(max(losses) for losses in worst.values()) > MOST_LOSS_DB)


if __name__ == "__main__":
    main()
