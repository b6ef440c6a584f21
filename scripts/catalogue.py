#!/usr/bin/env python3
"""Measures the codes that `polarstair choose` has stored, and writes src/flow/choose/catalogue.json.

Curves are kept in docs/results/ber/catalogue, and take a few minutes on one core if they are not there.
The routed figures come from hardware.py. Build again afterwards.
"""

import json
from dataclasses import dataclass, field
from typing import Any

from common import ROOT, write_table
from curves import Curve
from hardware import PLACED, placed

BER = 1e-6


@dataclass
class Code:
    """A `direct` staircase. Its curve starts at `start` dB, a little before it reaches the BER."""

    n: int
    k: int
    rows: int
    window: int
    llr_bits: int
    amplitude: float
    start: float
    seed: int = 1
    # The built-in configs of this code that hardware.py routes.
    routed: list[str] = field(default_factory=list)

    def config(self) -> dict[str, dict[str, object]]:
        code = {"n": self.n, "k": self.k, "rows": self.rows, "coupling": "direct", "interleaver_seed": self.seed}
        sizes = {"window": self.window, "llr_bits": self.llr_bits, "amplitude": self.amplitude}
        sizes |= {"message_bits": 3} if self.llr_bits == 3 else {}
        return {"code": code, "decoder": {**sizes, "alpha": 0.7, "alpha_on": "beta", "keep_saturated": True}}

    def ebn0(self) -> float:
        keys = {f"{section}.{key}": value for section, keys in self.config().items() for key, value in keys.items()}
        name = f"catalogue/n{self.n}-k{self.k}-r{self.rows}-w{self.window}-q{self.llr_bits}"
        ebn0 = Curve(name, keys, self.start, 0.05 if self.window > 5 else 0.1, 2e8, BER).crossing(BER)
        if ebn0 is None:
            raise SystemExit(f"{name} starts below a BER of {BER}; lower its start")
        return round(ebn0, 2)


CODES = [
    Code(32, 24, 64, 5, 4, 3, 2.4),
    Code(32, 24, 256, 8, 5, 5, 1.6),
    Code(32, 24, 1024, 12, 5, 5, 1.3),
    Code(32, 27, 32, 5, 4, 3.5, 3.1),
    Code(32, 27, 64, 5, 3, 2, 3.1, routed=["tiny"]),
    Code(32, 27, 128, 5, 4, 3.5, 2.8),
    Code(32, 27, 512, 11, 5, 6.5, 2.1),
    Code(64, 56, 64, 5, 4, 3.75, 3.0),
    Code(64, 56, 256, 5, 4, 3.75, 2.9, seed=3, routed=["speed"]),
    Code(64, 56, 256, 7, 5, 7, 2.6),
    Code(64, 56, 256, 11, 5, 7, 2.45, seed=2, routed=["gain"]),
    Code(64, 56, 512, 16, 5, 7.5, 2.35),
    Code(64, 58, 128, 5, 4, 4, 3.3),
    Code(64, 58, 256, 11, 5, 7.5, 2.9),
    Code(128, 120, 128, 4, 3, 3, 4.3, routed=["ten-gigabit"]),
    Code(128, 120, 128, 5, 4, 4, 3.8),
    Code(128, 120, 256, 11, 5, 8, 3.5),
    Code(256, 248, 256, 5, 4, 4.5, 4.7),
    Code(256, 248, 256, 10, 5, 9, 4.45),
]


def routed(name: str) -> dict[str, Any]:
    tops = [result for _, result in placed(name)]
    assert tops[0]["mbps"] == min(top["mbps"] for top in tops)
    area = {key: sum(top[key] for top in tops) for key in ("luts", "ffs", "brams")}
    return {"name": name, "device": PLACED[name][0], "mhz": tops[0]["fmax_mhz"], **area}


def main() -> None:
    ebn0s = [code.ebn0() for code in CODES]
    rows: list[list[object]] = [["Overhead", "N", "K", "Rows", "W", "LLR bits", "dB for 1e-6"]]
    entries = []
    for code, ebn0 in zip(CODES, ebn0s, strict=True):
        overhead = (code.n - code.k) / (code.k - code.n // 2)
        rows.append([f"{overhead:.1%}", code.n, code.k, code.rows, code.window, code.llr_bits, f"{ebn0:.2f}"])
        entry = {"config": code.config(), "ebn0_db": ebn0, "routed": [routed(name) for name in code.routed]}
        entries.append(f" {json.dumps(entry)}")
    write_table("error-rates.md", "catalogue", rows)
    (ROOT / "src" / "flow" / "choose" / "catalogue.json").write_text('{"codes": [\n' + ",\n".join(entries) + "\n]}\n")


if __name__ == "__main__":
    main()
