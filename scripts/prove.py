#!/usr/bin/env python3
"""Proves two properties of three small cores with Yosys and ABC, and shows that each proof can fail.

HOLD: output data holds while it is stalled, at the ports and by the output queue's own assertion; and the
framer's state is legal. OVERWRITE: no word of the window memory is written
again before its last read. Both hold for all time, under any input and any stalls.
"""

import json
import re
import subprocess
import tempfile
from pathlib import Path

from common import ROOT, Keys, polarstair

WINDOW = 2
# `transform` has every kind of window memory but the banked one for C, which `direct` has.
# Short pipelines keep the proof short.
SQUARE = {
    "code.n": 16,
    "decoder.window": WINDOW,
    "decoder.llr_bits": 4,
    "hardware.logic_depth": 32,
    "hardware.ram_width": 8,
    "hardware.ram_delay": 0,
}
TALL = SQUARE | {"code.rows": 16, "hardware.rows_per_clock": 4}
DIRECT = TALL | {"code.coupling": "direct", "hardware.rows_per_clock": 2}
FORMAL = ROOT / "testbenches" / "formal"


# A pattern in the Verilog, and what replaces it.
Edit = tuple[str, str]
# The queue moves on without waiting for the sink.
NEVER_WAITS: Edit = (r"assign offer = \(outlet == FETCHED\).*;", "assign offer = 1'b1;")
# The decoder takes input whether or not it has room for it.
ALWAYS_OPEN: Edit = (r"\.is_open\(admission_is_open\),\n( *\.ready)", r".is_open(1'b1),\n\1")

# These are not faults. Each lets a signal take any value at any time, which covers all that it can
# really do, and takes the logic behind it out of the proof.
ANY_ROOM: Edit = (r"assign has_room = control_has_room;", "assign has_room = $anyseq;")
ANY_LAUNCH: Edit = (r"assign launch = ends_round &.*;", "assign launch = ends_round & $anyseq(1);")
ANY_ENTRY_BUFFER: Edit = (r"assign launch_buffer = launched;", "assign launch_buffer = $anyseq;")
ANY_FORWARD_BUFFER: Edit = (r"slot_(\d*[1-9])_new_buffer <= [a-z].*;", r"slot_\1_new_buffer <= $anyseq;")
MEMORIES = {
    "channel": [ANY_ROOM],
    "entry": [ANY_ROOM, ANY_FORWARD_BUFFER],
    "forward": [ANY_LAUNCH, ANY_ENTRY_BUFFER],
    "backward": [ANY_LAUNCH],
    "from_newer": [ANY_LAUNCH],
}

# These blocks' assertions rest on counters all over the core. Simulation checks them, and the proof leaves them out.
ON_COUNTERS = "c:*u_control* c:*u_admission* c:*u_sequencer*"


def source_of(path: Path, watched: str | None) -> str:
    """A module's Verilog or, for a RAM, its monitor."""
    ram = re.fullmatch(r"staircase_(\w+)_ram_(\d+)x(\d+)", path.stem)
    if not ram:
        return path.read_text()
    role, depth, width = ram.groups()
    values = {
        "module": path.stem,
        "address": (int(depth) - 1).bit_length(),
        "width": width,
        "is_watched": int(role == watched),
        # Every check of the window reads a block's channel LLRs. All else is read once.
        "reads": WINDOW if role == "channel" else 1,
    }
    return re.sub(r"@(\w+)@", lambda key: str(values[key[1]]), (FORMAL / "ram_monitor.v.in").read_text())


def holds(folder: Path, core: str, memory: str | None, edits: list[Edit], engine: str, bank: str = "") -> bool:
    """Checks OVERWRITE on one bank of a memory or, with no memory, HOLD."""
    top = json.loads((folder / "manifest.json").read_text())[core]
    widths = {port["name"]: port["width"] for port in top["ports"]}
    design = "".join(source_of(path, memory) for path in sorted(folder.glob("rtl/*.v")))
    for pattern, replacement in edits:
        design, changes = re.subn(pattern, replacement, design)
        assert changes > 0, f"the Verilog no longer has {pattern}"
    (folder / "design.v").write_text(design + (FORMAL / "harness.v").read_text())
    script = f"""
        read_verilog -formal {"" if memory else "-DHOLD -DPOLARSTAIR_ASSERTIONS"} -DTOP={top["module"]} design.v
        chparam -set IN_BITS {widths["s_axis_tdata"]} -set OUT_BITS {widths["m_axis_tdata"]} harness
        prep -flatten -top harness; memory_map
        chformal -remove t:$assert c:*{bank}* %d
        chformal -remove {ON_COUNTERS}
        select -assert-min 1 t:$assert
        setundef -undriven -anyseq; setundef -zero -init; dffunmap; techmap; opt_clean; aigmap; opt_clean
        write_aiger -zinit design.aig
    """
    (folder / "design.ys").write_text(script)
    subprocess.run(["yosys", "-q", "design.ys"], cwd=folder, check=True)
    prover = ["yosys-abc", "-c", f"read design.aig; orpos; scleanup; {engine}; print_status"]
    log = subprocess.run(prover, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout
    if "Status = 1" not in log and "Status = 0" not in log:
        raise SystemExit(f"ABC gave no verdict:\n{log}")
    return "Status = 1" in log


def prove(name: str, config: Keys) -> None:
    def expect(wanted: bool, claim: str, verdict: bool) -> None:
        print(f"{name}: {claim}: {'proved' if verdict else 'refuted'}", flush=True)
        if verdict != wanted:
            raise SystemExit("that is the wrong verdict")

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def banks(memory: str) -> list[str]:
            source = folder / "rtl" / f"staircase_{memory}_banks.v"
            return re.findall(r"u_bank_\d+", source.read_text()) if source.exists() else ["ring"]

        polarstair("generate", config, "--out", folder)
        for core in ("encoder", "decoder") if config is not DIRECT else ():
            expect(True, f"HOLD, {core}", holds(folder, core, None, [], "pdr"))
            expect(False, f"HOLD, broken {core}", holds(folder, core, None, [NEVER_WAITS], "bmc3"))
        # The memories' safety rests on counters that keep in step. BDDs follow those well, and PDR does not.
        reach = "scorr; dc2; reach -L reach.log -F 100000 -B 5000000"
        for memory in ("channel", "forward", "backward") if config is DIRECT else MEMORIES:
            freed = MEMORIES[memory]
            for bank in banks(memory):
                expect(True, f"OVERWRITE, {memory} {bank}", holds(folder, "decoder", memory, freed, reach, bank))
        first = "channel" if config is DIRECT else "entry"
        broken = holds(folder, "decoder", first, [*MEMORIES[first], ALWAYS_OPEN], reach, "u_bank_0")
        expect(False, f"OVERWRITE, {first}, broken decoder", broken)
        # Only this encoder has its interleaver in RAM.
        for bank in banks("coupled") if config is TALL else []:
            expect(True, f"OVERWRITE, encoder {bank}", holds(folder, "encoder", "coupled", [ANY_ROOM], reach, bank))


if __name__ == "__main__":
    prove("square", SQUARE)
    prove("tall", TALL)
    prove("direct", DIRECT)
