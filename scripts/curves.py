"""Error-rate curves that are kept in docs/results/ber, and where they cross a given BER."""

import math
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from common import RESULTS, Keys, polarstair


@dataclass
class Curve:
    """Starts at `start` dB and goes up by `step`, until the BER is below `floor` or no error is seen."""

    name: str
    keys: Keys
    start: float
    step: float
    bits: float
    floor: float = 1e-6
    config: str = "default"
    # Errors come in bursts, so a point waits for many bad blocks.
    errors: int = 60

    @property
    def path(self) -> Path:
        return RESULTS / "ber" / f"{self.name}.json"

    def measure(self, ebn0: float) -> dict[str, Any]:
        """One point, unless the stored result has it. Remove the file to measure all of it again."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        # Short chains keep the work even on the slow decoders.
        chain_blocks = 1000 if self.bits >= 2e8 else 250
        limits = ["--max-bits", self.bits, "--min-errors", self.errors, "--chain-blocks", chain_blocks]
        result = polarstair("ber", self.keys, self.config, f"--ebn0={ebn0}", *limits, "--output", self.path, "--resume")
        return next(dict(point) for point in result["points"] if point["ebn0_db"] == ebn0)

    def points(self) -> list[dict[str, Any]]:
        points: list[dict[str, Any]] = []
        while not points or (points[-1]["ber"] >= self.floor and points[-1]["ebn0_db"] < 12):
            points.append(self.measure(round(self.start + len(points) * self.step, 3)))
        return points

    def crossing(self, ber: float) -> float | None:
        """The Eb/N0 for a BER, interpolated on a log scale. A point with no error counts as one of a single bit."""
        for before, after in pairwise(self.points()):
            high, low = before["ber"], max(after["ber"], 1 / after["bits"])
            if high >= ber > low:
                return float(before["ebn0_db"] + self.step * math.log(high / ber) / math.log(high / low))
        return None

    def shown_crossing(self, ber: float) -> str:
        ebn0 = self.crossing(ber)
        return "-" if ebn0 is None else f"{ebn0:.2f}"
