"""Both cores under cocotbext-axi, an AXI4-Stream client from outside this project.

Run it with `pytest testbenches/cocotb`; $POLARSTAIR names the command if it is not on the PATH.
To try your own core, set $POLARSTAIR_CONFIG to its config. The command's model gives the expected beats.
"""

import itertools
import json
import os
import random
import subprocess
from pathlib import Path

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamSink, AxiStreamSource

POLARSTAIR = os.environ.get("POLARSTAIR", "polarstair")


class Model:
    """Beats as the ports carry them: the earliest element of a beat is in the lowest bits."""

    def __init__(self):
        self.folder = Path(os.environ["CORE_FOLDER"])
        manifest = json.loads((self.folder / "manifest.json").read_text())
        rows, self.tail = manifest["rows_per_clock"], manifest["tail_blocks"]
        self.coded_bits, self.data_bits = rows * manifest["row_bits"], rows * manifest["data_bits"]
        self.block_beats = manifest["block_rows"] // rows
        self.data_beats = manifest["data_rows"] // rows
        self.llr_bits = manifest["number_format"]["llr_bits"]

    def run(self, command, data, *flags):
        line = [POLARSTAIR, command, self.folder / "config.yaml", *flags]
        run = subprocess.run(line, input=data, stdout=subprocess.PIPE, check=False)
        # The noise is strong enough to leave errors, which the hardware must make too.
        assert run.returncode == 0 or (command, run.returncode) == ("decode", 1)
        return run.stdout

    @staticmethod
    def pack(beats, width):
        bits = "".join(format(beat, f"0{width}b")[::-1] for beat in beats)
        return bytes(int(bits[start : start + 8].ljust(8, "0"), 2) for start in range(0, len(bits), 8))

    @staticmethod
    def unpack(data, width):
        bits = "".join(format(byte, "08b") for byte in data)
        return [int(bits[start : start + width][::-1], 2) for start in range(0, len(bits), width)]

    def chain(self, core, count):
        """What goes into a core and what must come out, for a chain with this many beats of data."""
        data = [random.getrandbits(self.data_bits) for _ in range(count)]
        coded = self.run("encode", self.pack(data, self.data_bits))
        if core == "encoder":
            return data, self.unpack(coded, self.coded_bits)
        levels = self.run("channel", coded, "--format=i8", "--ebn0=5", f"--seed={random.getrandbits(32)}")
        decoded = self.run("decode", levels, "--format=i8", "--scale=1")
        parts = (levels[start : start + self.coded_bits] for start in range(0, len(levels), self.coded_bits))
        beats = [sum(level % 2**self.llr_bits << j * self.llr_bits for j, level in enumerate(part)) for part in parts]
        return beats, self.unpack(decoded, self.data_bits)


class Bench:
    def __init__(self, dut, idle=0.0, back_pressure=0.0):
        self.dut, self.model, self.core = dut, Model(), os.environ["CORE"]
        cocotb.start_soon(Clock(dut.clk, 10, "ns").start())
        # One lane as wide as tdata: a beat is rows, not a run of bytes.
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst, byte_lanes=1)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst, byte_lanes=1)
        self.source.set_pause_generator(random.random() < idle for _ in itertools.count())
        self.sink.set_pause_generator(random.random() < back_pressure for _ in itertools.count())

    async def reset(self):
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 2)
        self.source.clear()
        self.sink.clear()
        self.dut.rst.value = 0
        await RisingEdge(self.dut.clk)

    async def receive(self):
        return list((await with_timeout(self.sink.recv(), 10, "ms")).tdata)

    async def check_chains(self, *lengths):
        chains = [self.model.chain(self.core, count) for count in lengths]
        for beats, _ in chains:
            await self.source.send(beats)
        for _, expected in chains:
            assert await self.receive() == expected
        await ClockCycles(self.dut.clk, 20 * self.model.block_beats)
        assert self.sink.empty() and not self.sink.active


@cocotb.test()
@cocotb.parametrize(idle=[0, 0.3, 0.9], back_pressure=[0, 0.3, 0.9], blocks=[0.1, 1, 6.5])
async def chains_follow_each_other(dut, idle, back_pressure, blocks):
    bench = Bench(dut, idle, back_pressure)
    await bench.reset()
    count = max(1, int(blocks * bench.model.block_beats))
    await bench.check_chains(count, count)


@cocotb.test()
@cocotb.parametrize(blocks_in=[0.4, 1.6, 4.3, 11.7, 19.2])
async def reset_in_mid_block_gives_a_clean_start(dut, blocks_in):
    bench = Bench(dut, 0.1, 0.3)
    await bench.reset()
    await bench.source.send(bench.model.chain(bench.core, 30 * bench.model.block_beats)[0])
    await ClockCycles(dut.clk, int(blocks_in * bench.model.block_beats))
    await bench.reset()
    await bench.check_chains(2 * bench.model.block_beats)


@cocotb.parametrize(blocks=[0.2, 1, 3.5])
async def a_chain_cut_short_is_flagged_and_spares_the_next(dut, blocks):
    bench = Bench(dut, 0.2, 0.2)
    await bench.reset()
    block, tail = bench.model.block_beats, bench.model.tail
    count = max(1, int(blocks * block))
    await bench.source.send(bench.model.chain("decoder", 4 * bench.model.data_beats)[0][:count])
    if count % block or count < tail * block:
        await with_timeout(RisingEdge(dut.chain_error), 10, "ms")
    if count > tail * block:
        assert len(await bench.receive()) == (-(-count // block) - tail) * bench.model.data_beats
    await bench.check_chains(2 * block)


# The encoder completes any chain by itself, so only the decoder can meet a short one.
if os.environ.get("CORE") == "decoder":
    a_chain_cut_short_is_flagged_and_spares_the_next = cocotb.test()(a_chain_cut_short_is_flagged_and_spares_the_next)
else:
    del a_chain_cut_short_is_flagged_and_spares_the_next


TALL = ["example", "--set=code.rows=32", "--set=hardware.rows_per_clock=4", "--set=hardware.lut_delay=3"]
OUTER = ["example", "--set=code.rows=16", "--set=code.outer_rows=2", "--set=hardware.rows_per_clock=2"]
CONFIGS = [[os.environ["POLARSTAIR_CONFIG"]]] if "POLARSTAIR_CONFIG" in os.environ else [["example"], TALL, OUTER]


@pytest.mark.parametrize("config", CONFIGS, ids=" ".join)
@pytest.mark.parametrize("core", ["encoder", "decoder"])
def test_core(core, config, tmp_path):
    folder = tmp_path / "core"
    subprocess.run([POLARSTAIR, "generate", *config, "--out", folder], check=True)
    top = json.loads((folder / "manifest.json").read_text())[core]["module"]
    runner = get_runner("icarus")
    runner.build(sources=list(folder.glob("rtl/*.v")), hdl_toplevel=top, build_dir=tmp_path, timescale=("1ns", "1ps"))
    environment = {"CORE": core, "CORE_FOLDER": str(folder), "COCOTB_LOG_LEVEL": "WARNING"}
    runner.test(hdl_toplevel=top, test_module=Path(__file__).stem, seed=1, extra_env=environment)
