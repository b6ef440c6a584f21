#!/usr/bin/env python3
"""Measures where the BER of many shapes of code falls to 1e-6, and writes src/flow/choose/survey.csv.

`choose` fits a formula to these, which decides the order in which it tries codes. It takes about five minutes on one
core. Build again afterwards.
"""

import math
import random

from common import ROOT, Keys, polarstair

BER = 1e-6
SHAPES = 120
BITS = 5e7
# At rate 3/4, by the bits of an LLR. `Shape::config` in src/flow/choose/shape.rs scales them the same way.
AMPLITUDES = {3: 2.5, 4: 3.75, 5: 7}


def draw(generator: random.Random) -> tuple[int, int, int, int, int]:
    """N, K, rows, window and bits. Fewer frozen bits than these leave a distance of 2."""
    n = generator.choice([32, 64, 64, 128, 128, 256, 512])
    fewest = n.bit_length() - 1
    frozen = round(fewest * (max(n / 5, 8) / fewest) ** generator.random() ** 2)
    rows = generator.choice([rows for rows in (64, 128, 256, 512, 1024) if rows >= n // 2])
    return n, n - frozen, rows, generator.choice([3, 4, 5, 6, 7, 9, 12, 16]), generator.choice([3, 4, 5])


def keys_of(n: int, k: int, rows: int, window: int, bits: int) -> Keys:
    rate = (2 * k - n) / n
    code = {"n": n, "k": k, "rows": rows, "coupling": "direct"}
    widths = {"llr_bits": bits, "message_bits": bits, "amplitude": round(4 * AMPLITUDES[bits] * rate / 0.75) / 4}
    decoder = {"window": window, **widths, "alpha": 0.7, "alpha_on": "beta", "keep_saturated": "true"}
    return {f"code.{key}": value for key, value in code.items()} | {
        f"decoder.{key}": value for key, value in decoder.items()
    }


def crossing(keys: Keys) -> float:
    """Walks up from the Shannon limit, in steps that shrink with the BER."""

    def run(ebn0: float, bits: float) -> dict[str, float]:
        flags = [f"--ebn0={ebn0:.2f}", f"--max-bits={bits}", "--min-errors=20", "--chain-blocks=250", "--threads=1"]
        point: dict[str, float] = polarstair("ber", keys, *flags)["points"][0]
        return point

    after = run(0.3 - run(0, 1)["shannon_gap_db"], BITS)
    before = after
    while after["ber"] > BER:
        before = after
        after = run(before["ebn0_db"] + (0.1 if before["ber"] > 1e-5 else 0.15), BITS)
    share = math.log(before["ber"] / BER) / math.log(before["ber"] / max(after["ber"], 1 / BITS))
    return before["ebn0_db"] + share * (after["ebn0_db"] - before["ebn0_db"])


def main() -> None:
    generator = random.Random(1)
    shapes = sorted({draw(generator) for _ in range(SHAPES)})
    lines = ["n,k,rows,window,message_bits,ebn0_db"]
    for shape in shapes:
        lines.append(f"{','.join(map(str, shape))},{crossing(keys_of(*shape)):.2f}")
        print(lines[-1], flush=True)
    (ROOT / "src" / "flow" / "choose" / "survey.csv").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    main()
