#!/usr/bin/env python3
"""A million rows through the recommended core in Verilator, with stalls and an erased block now and then.

The hardware must match the model throughout, and be free of errors again soon after each erasure.
"""

from common import polarstair

BLOCKS = 15_625
PERIOD = 250
# An erased block also spoils the checks on either side of it; within this many blocks all must be well.
BEFORE, AFTER = 5, 5

if __name__ == "__main__":
    flags = [f"--blocks={BLOCKS}", f"--erase-every={PERIOD}", "--ebn0=3.5", "--stall=0.3", "--backend=verilator"]
    report = polarstair("sim", {}, "direct", *flags)
    distances = [(block + BEFORE) % PERIOD - BEFORE for block in report["bad_blocks"]]
    print(f"{report['decoder']['output_rows']} rows in {report['cycles']} cycles, {report['mismatches']} mismatches")
    print(f"{BLOCKS // PERIOD} erasures spoilt {len(distances)} blocks, {min(distances)} to {max(distances)} from each")
    raise SystemExit(max(distances) > AFTER)
