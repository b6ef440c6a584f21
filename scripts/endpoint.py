#!/usr/bin/env python3
"""Runs two endpoints against each other in Verilator: traffic both ways at the full rate, and then faults.

With no arguments it is the long run of docs/endpoint.md. `--quick` runs smaller configs briefly, and the C driver.
`--modes` has two ends follow a line whose noise rises and falls, as in docs/modes.md.
"""

import argparse
import math
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from common import ROOT, Keys, polarstair

BENCH = ROOT / "testbenches" / "endpoint"
# A small code, so that the simulation is quick. Each line's clock is as fast as `generate` allows.
CODE: dict[str, object] = {
    "code.n": 32,
    "code.k": 27,
    "code.coupling": "direct",
    "decoder.window": 4,
    "hardware.clock_mhz": 125,
}
PACKETS: dict[str, object] = CODE | {
    "code.rows": 128,
    "hardware.rows_per_clock": 2,
    "link.line_bits": 8,
    "link.packets": "true",
}
TINY: dict[str, object] = CODE | {
    "code.n": 16,
    "code.k": 12,
    "code.rows": 64,
    "link.line_bits": 2,
    "decoder.llr_bits": 4,
}
QUICK: list[Keys] = [
    TINY | {"link.packets": "true", "link.data_bits": 48, "link.sample_bits": 10},
    TINY | {"link.data_bits": 40, "link.line_bits": 3},
]
EBN0_DB = 7.0
MODES: Keys = {key: value for key, value in PACKETS.items() if key != "code.k"} | {
    "code.modes": [24, 26, 28],
    "code.rows": 64,
    "hardware.rows_per_clock": 1,
    "link.line_bits": 4,
    "link.registers": "axi-lite",
}
# The least and the greatest noise, as shares of the signal.
SIGMAS = [0.33, 0.6]
# The line BER that each mode after the first is trusted with.
BEARABLE_BER = [0.025, 0.005]


def generate(config: Keys, folder: Path) -> dict[str, Any]:
    """Writes the design with the fastest line that it allows, and gives its manifest."""
    slow = polarstair("generate", {**config, "link.line_mhz": 10}, "--out", folder)["manifest"]
    fastest = polarstair("generate", {**config, "link.line_mhz": slow["endpoint"]["max_line_mhz"]}, "--out", folder)
    manifest: dict[str, Any] = fastest["manifest"]
    return manifest


def build(folder: Path, manifest: dict[str, Any], program: str, optimisation: str) -> Path:
    config = manifest["config"]
    link = config["link"]
    macros = {
        "DATA_BITS": link["data_bits"],
        "LINE_BITS": link["line_bits"],
        "LANE_BITS": link.get("sample_bits", config["decoder"]["llr_bits"]),
        "SAMPLES": int("sample_bits" in link),
        "PACKETS": int("packets" in link),
        "REGISTERS": int("registers" in link),
        "CLOCK_MHZ": config["hardware"]["clock_mhz"],
        "LINE_MHZ": link["line_mhz"],
    }
    # In a header, and not on the command line, they leave Verilator's own library the same for every config.
    (folder / "config.h").write_text("".join(f"#define {name} {value}\n" for name, value in macros.items()))
    return verilate(folder, manifest, [BENCH / program], optimisation)


def verilate(folder: Path, manifest: dict[str, Any], sources: list[Path], optimisation: str) -> Path:
    """Builds the endpoint, with its assertions on, into a program. Any warning is an error."""
    command = ["verilator", "--cc", "--exe", "--build", "-Wall", "-DPOLARSTAIR_ASSERTIONS", "--x-initial", "unique"]
    command += ["--top-module", manifest["endpoint"]["module"], "--prefix", "Vendpoint", "-f", "files.f"]
    command += [*map(str, sources), "-CFLAGS", "-I.. -Wall -Werror", "-MAKEFLAGS", f"OPT_FAST={optimisation}"]
    # One large file compiles sooner than many small ones, each of which reads Verilator's headers.
    subprocess.run([*command, "--output-split", "1000000"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return folder / "obj_dir" / "Vendpoint"


def run_driver() -> None:
    """A C program that knows only the generated header brings up a Verilated endpoint, and reads its line's BER."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        manifest = generate(TINY | {"link.registers": "axi-lite"}, folder)
        compiler = [
            "cc",
            "-std=c99",
            "-pedantic",
            "-Wall",
            "-Wextra",
            "-Werror",
            "-I.",
            "-c",
            str(BENCH / "bring_up.c"),
        ]
        subprocess.run(compiler, cwd=folder, check=True)
        subprocess.run([verilate(folder, manifest, [BENCH / "board.cpp", folder / "bring_up.o"], "-O0")], check=True)


def block_clocks(manifest: dict[str, Any]) -> float:
    return float(manifest["block_rows"] * manifest["row_bits"] / manifest["config"]["link"]["line_bits"])


def run(config: Keys, bits: float, rounds: int, optimisation: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        manifest = generate(config, Path(scratch))
        link = manifest["config"]["link"]
        net_mbps = manifest["endpoint"]["net_mbps"]
        print(f"{link}: {net_mbps:.2f} Mb/s net", flush=True)
        level = (
            0.4 * 2 ** (link["sample_bits"] - 1) if "sample_bits" in link else manifest["number_format"]["amplitude"]
        )
        sigma = math.sqrt(1 / (2 * manifest["rate"] * 10 ** (EBN0_DB / 10)))
        arguments = [bits, rounds, level, sigma, net_mbps, block_clocks(manifest)]
        subprocess.run([build(Path(scratch), manifest, "two_ends.cpp", optimisation), *map(str, arguments)], check=True)


def follow_line(blocks: int) -> None:
    """The noise takes so many blocks to rise, and as many to fall."""
    with tempfile.TemporaryDirectory() as scratch:
        manifest = generate(MODES, Path(scratch))
        arguments = [manifest["number_format"]["amplitude"], *SIGMAS, blocks, block_clocks(manifest), *BEARABLE_BER]
        subprocess.run([build(Path(scratch), manifest, "follow_line.cpp", "-O1"), *map(str, arguments)], check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--modes", action="store_true")
    args = parser.parse_args()
    if args.modes:
        follow_line(200)
    elif args.quick:
        for each in QUICK:
            run(each, 5e5, 1, "-O1")
        run_driver()
    else:
        run(PACKETS, 1e8, 5, "-O1")
