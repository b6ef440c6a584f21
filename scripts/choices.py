#!/usr/bin/env python3
"""Checks the first answer of `choose` to ten requests, and fills the table in docs/choosing.md.

Each must come within a minute, fit in Yosys's count, and have a BER above 1e-6 at 0.1 dB under its Eb/N0 and below 1e-6
at 0.1 dB over it, with a seed that `choose` did not use. It takes about a quarter of an hour on one core. The results
are kept in docs/results/choose; remove one to check it again.
"""

import re
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from common import RESULTS, polarstair, short, stored, write_table

LINK = "--set link.line_bits=4"
REQUESTS = [
    "--device LFE5U-25F --throughput 150M --overhead 33%",
    f"--device LFE5U-25F --throughput 200M --overhead 40% {LINK}",
    "--device LFE5U-45F --throughput 1G --overhead 15% --reserve 30%",
    f"--device LFE5UM-45F --throughput 200M --overhead 25% {LINK} --set link.line_mhz=65 --set link.packets=true",
    "--device LFE5UM5G-25F --throughput 300M --overhead 33% --set decoder.llr_bits=1",
    "--device LFE5U-85F --throughput 2G --overhead 33% --latency 10us",
    "--device iCE40UP5K --throughput 40M --overhead 50%",
    "--device iCE40HX8K --throughput 100M --overhead 50%",
    "--device XC7A35T --throughput 500M --overhead 25%",
    "--device XC7Z010 --throughput 400M --overhead 7% --latency 100us",
]


def check(request: str) -> Any:
    with tempfile.TemporaryDirectory() as scratch:
        config = Path(scratch) / "chosen.yaml"
        started = time.monotonic()
        report = polarstair("choose", {}, *request.split(), "--output", config)
        seconds = time.monotonic() - started
        first, device = report["configs"][0], report["device"]
        estimate = polarstair("estimate", {}, config, "--device", device)
        top = "endpoint" if "endpoint" in estimate else "both"
        measured = polarstair("synth", {}, config, "--device", device, "--only", top, "--out", scratch)[top]
        ebn0s = f"--ebn0={first['ebn0_db'] - 0.1:.2f},{first['ebn0_db'] + 0.1:.2f}"
        points = polarstair("ber", {}, config, ebn0s, "--max-bits=3e8", "--seed=2")["points"]
    # The estimate's share of the device says how much the device has.
    shares = {
        key: percent * measured[key] / estimate["total"][key]
        for key, percent in estimate["total"]["device_percent"].items()
        if key != "logic_cells"
    }
    if "logic_cells" in measured:
        shares["logic_cells"] = shares["luts"] * measured["logic_cells"] / measured["luts"]
    return {
        "request": request,
        "seconds": round(seconds, 1),
        "first": first,
        "synthesised": {key: measured[key] for key in shares},
        "device_percent": {key: round(share, 1) for key, share in shares.items()},
        "ber": [point["ber"] for point in points],
    }


def holds(result: Any) -> bool:
    reserve = re.search(r"--reserve (\d+)", result["request"])
    fits = max(result["device_percent"].values()) <= 100 - (int(reserve[1]) if reserve else 0)
    return bool(fits and result["seconds"] < 60 and result["ber"][0] > 1e-6 > result["ber"][1])


def row(result: Any) -> list[str]:
    first, shares = result["first"], result["device_percent"]
    code = first["summary"].replace(" direct rnd scan", "")
    logic = shares.get("logic_cells", max(shares["luts"], shares["ffs"]))
    rates = [short(ber, 0) for ber in result["ber"]]
    area = [f"{logic:.0f} %", f"{shares['brams']:.0f} %"]
    return [f"`{result['request']}`", f"{code}, P={first['rows_per_clock']}", f"{first['ebn0_db']:.2f}", *rates, *area]


def main() -> None:
    results = []
    for number, request in enumerate(REQUESTS, 1):
        results.append(stored(RESULTS / "choose" / f"{number}.json", partial(check, request)))
        print(*row(results[-1]), f"{results[-1]['seconds']} s", "ok" if holds(results[-1]) else "FAILS", flush=True)
    header = ["Request", "First answer", "dB", "BER 0.1 dB under", "0.1 dB over", "Logic", "Block RAM"]
    write_table("choosing.md", "choices", [header, *map(row, results)])
    raise SystemExit(not all(map(holds, results)))


if __name__ == "__main__":
    main()
