#!/usr/bin/env python3
"""Compares randomly drawn configs with the model, in the built-in simulator and as Verilog.

Each is also linted, and its estimated latency and throughput must equal the measured ones. A
failure prints the command that reproduces it.
"""

import argparse
import random
import shlex
import subprocess
import tempfile
from pathlib import Path

from common import Keys, command_line, polarstair


def draw_modes(keys: Keys, rng: random.Random, side: int, rows: int) -> list[int]:
    """Up to eight values of K. With a link, each payload holds a word and two beats; if none can, there are none."""
    crc_bits, beat_rows, word_bits = (
        int(str(keys.get(key, 0))) for key in ("code.crc_bits", "hardware.rows_per_clock", "link.data_bits")
    )
    least_block = word_bits and 16 + word_bits + 2 * beat_rows * (side - 1 - crc_bits)
    choices = [side + free for free in range(crc_bits + 1, side) if rows * (free - crc_bits) >= least_block]
    return rng.sample(choices, min(len(choices), rng.randint(1, 8)))


def draw(seed: int) -> tuple[Keys, list[str]]:
    """A config over every key that reaches the hardware, and the flags of its simulation."""
    rng = random.Random(seed)
    coupling = rng.choice(["transform", "direct", "transform", "direct", "none"])
    plain = coupling == "none"
    n = rng.choice([8, 16, 32, 64] if plain else [16, 16, 16, 32, 32, 64])
    side = n if plain else n // 2
    free = rng.randint(1, side - 1)
    window = 1 if plain else rng.choice([1, 2, 3, 4, 5, 7, 12] if n < 64 else [2, 3])
    algorithm = rng.choice(["scan", "sc"] if plain or n == 64 else ["scan", "scan", "sc", "scanl"])
    crc_bits = rng.choice([0, rng.randint(0, min(free - 1, 16))])
    last_weakest = rng.randint(0, 7)
    interleaver = rng.choice(["std", "trs", "frz", "rnd", "rnd"])
    has_shifts = not plain and interleaver != "std"
    # Icarus is slow on large blocks and wide beats, so short rows get the tallest and the widest.
    rows = side * rng.choice({8: [1, 2, 4, 8], 16: [1, 2, 4], 32: [1, 1, 2]}[side]) if has_shifts else side
    widest = min(rows // 2, 16 if side == 8 else 64 // side) if has_shifts else 1
    rows_per_clock = rng.choice([count for count in (1, 2, 4, 8, 16) if count <= widest])
    llr_bits = rng.randint(1, 8)
    message_bits = rng.choice([max(llr_bits, 4), rng.randint(max(llr_bits, 4), 8)])
    keys = {
        "code.n": n,
        "code.k": n - side + free,
        "code.coupling": coupling,
        **({} if plain else {"code.rows": rows}),
        "code.interleaver": interleaver,
        "code.interleaver_seed": rng.getrandbits(32),
        "code.frozen": rng.choice(["pw", "ga", sorted(rng.sample(range(side), side - free))]),
        "code.crc_bits": crc_bits,
        "decoder.algorithm": algorithm,
        "decoder.window": window,
        "decoder.iterations": rng.choice([1, 1, 2, 3]) if n < 64 else 1,
        "decoder.list": rng.randint(1, 3),
        "decoder.reduction": crc_bits > 0 and not plain and rng.random() < 0.6,
        "decoder.reverse": rng.random() < 0.8,
        "decoder.llr_bits": llr_bits,
        "decoder.message_bits": message_bits,
        "decoder.sum_bits": rng.choice([message_bits, rng.randint(message_bits, 8)]),
        "decoder.alpha_on": rng.choice(["message", "beta"]),
        "decoder.keep_saturated": rng.random() < 0.5,
        "decoder.alpha": [rng.choice([0.3, 0.5, 0.74, 1]) for _ in range(rng.choice([1, window]))],
        "decoder.alpha_b": rng.choice([0.6, 1]),
        "decoder.weakest": [rng.randint(0, last_weakest), last_weakest],
        "hardware.rows_per_clock": rows_per_clock,
        "hardware.cores": rng.choice([1, rng.randint(1, min(window, 4))]),
        "hardware.logic_depth": rng.choice([1, 3, 6, 9, 32]),
        "hardware.ram_width": rng.choice([8, 16, 36, 72]),
        "hardware.ram_delay": rng.choice([0, 5, 8]),
        "hardware.lut_delay": rng.choice([0, 3, 6]),
        "hardware.soft_output": plain and algorithm == "scan" and llr_bits >= 4 and rng.random() < 0.7,
    }
    if llr_bits < 4 and rng.random() < 0.5:
        top_bit = 2 if plain else message_bits - 2
        weight = 1 << rng.randrange(top_bit) if llr_bits == 3 else rng.randrange(1, 2 << top_bit)
        keys["decoder.llr_weight"] = weight
    if plain:
        keys["code.bit_reversed"] = rng.random() < 0.5
    if crc_bits > 0 and rng.random() < 0.5:
        keys["code.crc_polynomial"] = rng.getrandbits(crc_bits) | 1
    # The outer code needs room for its parity in whole beats, and a field with a place for each row.
    strengths = [t for t in (1, 2, 3, 4) if 4 * t <= rows and 2 * t % rows_per_clock == 0]
    if strengths and not plain and crc_bits == 0 and rows < 2 ** (free // -(-free // 16)):
        keys["code.outer_rows"] = rng.choice([0, *strengths])
    flags = {
        "seed": seed,
        "blocks": 40 if plain else window + rng.randint(2, 10 if rows == side else 4),
        "chains": 2,
        "ebn0": rng.choice([0, 3, 6]),
        "stall": rng.choice([0, 0.1, 0.5, 0.8]),
        "pattern": rng.choice(["noisy", "noisy", "noisy", "saturated", "zeros", "random"]),
    }
    if rng.random() < 0.5:
        flags["cut-after"] = rows_per_clock * rng.randint(1, 30 if plain else 3 * rows // rows_per_clock - 1)
    keys["hardware.reset"] = rng.choice(["active-high", "active-low"])
    # A link takes many clocks, so only small decoders get one. It needs room in a block for its check.
    is_small = rows * side <= 256 and rows_per_clock <= 4 and window <= 5
    data_bits = (rows - 2 * int(str(keys.get("code.outer_rows", 0)))) * (free - crc_bits)
    if not plain and keys["decoder.reverse"] and is_small and data_bits >= 24 and rng.random() < 0.5:
        keys |= {"link.data_bits": 8 * rng.randint(1, 9), "link.line_bits": rng.randint(3, rows * side // 2)}
        flags["ebn0"] = rng.choice([6, 12])
    if plain:
        keys["code.systematic"] = rng.random() < 0.5
    elif llr_bits < 4 and rng.random() < 0.5:
        keys |= {"decoder.message_bits": 3, "decoder.sum_bits": rng.randint(3, 4), "decoder.llr_weight": 1}
    takes_modes = not plain and algorithm == "scan" and interleaver != "frz" and not keys.get("code.outer_rows")
    if takes_modes and rng.random() < 0.7 and (modes := draw_modes(keys, rng, side, rows)):
        del keys["code.k"]
        keys |= {"code.modes": modes, "code.frozen": "pw"}
    return keys, [f"--{name}={value}" for name, value in flags.items()]


def check(keys: Keys, flags: list[str], backends: list[str]) -> None:
    native = polarstair("sim", keys, *flags)
    tops = [top for top in ("encoder", "decoder", "transmitter", "receiver") if top in native]
    for backend in backends:
        other = polarstair("sim", keys, *flags, f"--backend={backend}")
        assert all(other[key] == native[key] for key in [*tops, "status"]), f"{backend} differs"

    estimate = polarstair("estimate", keys)
    # Its figures are those of the greatest K.
    modes = sorted(estimate.get("modes", []), key=lambda mode: mode["k"])
    steady = polarstair("sim", keys, "--blocks=12", *[f"--mode={mode['mode']}" for mode in modes[-1:]])
    exact = [(top, "latency_cycles") for top in tops] + [(core, "info_bits_per_cycle") for core in tops[:2]]
    for top, key in exact:
        assert estimate[top][key] == steady[top][key], f"the {top}'s {key} is not as estimated"

    with tempfile.TemporaryDirectory() as folder:
        polarstair("generate", keys, "--out", folder)
        sources = sorted(Path(folder).glob("rtl/*.v"))
        for top in tops:
            subprocess.run(
                ["verilator", "--lint-only", "-Wall", "--top-module", f"staircase_{top}", *sources], check=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=200, help="configs to draw")
    parser.add_argument("--first", type=int, default=1, help="the first one's seed")
    parser.add_argument("--verilator-every", type=int, default=10, help="it is slow to compile; Icarus runs them all")
    args = parser.parse_args()
    failures = 0
    for seed in range(args.first, args.first + args.count):
        keys, flags = draw(seed)
        try:
            check(keys, flags, ["icarus"] + ["verilator"] * (seed % args.verilator_every == 0))
        except (AssertionError, subprocess.CalledProcessError) as error:
            failures += 1
            cause = error if isinstance(error, AssertionError) else "a command failed"
            print(f"seed {seed}: {cause}\n  {shlex.join(command_line('sim', keys, *flags))}", flush=True)
    print(f"{args.count - failures} of {args.count} configs passed")
    raise SystemExit(failures > 0)


if __name__ == "__main__":
    main()
