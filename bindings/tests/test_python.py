"""The installed wheel, against the command."""

import _thread
import doctest
import json
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, command, stream_of

import polarstair

DIRECT = polarstair.Spec("direct")


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


def sent(spec, count, sigma=0.0):
    random = np.random.default_rng(2)
    bits = random.integers(0, 2, count)
    return bits, random.normal(1.0 - 2.0 * polarstair.encode(spec, bits), sigma)


def test_it_is_installed_outside_the_checkout_with_its_types():
    package = Path(polarstair.__file__).parent
    assert not package.is_relative_to(ROOT) and (package / "py.typed").exists() and (package / "_native.pyi").exists()
    assert all(getattr(polarstair, name).__doc__ for name in polarstair.__all__)
    assert doctest.testmod(polarstair) == (0, 6)


@pytest.mark.filterwarnings("ignore::polarstair.DecodeWarning")
def test_it_gives_the_commands_bits(config):
    stream = stream_of(config)
    spec = polarstair.Spec(config)
    assert np.array_equal(polarstair.encode(spec, bits_of(stream.data)), bits_of(stream.coded))
    try:
        result = polarstair.decode(spec, stream.samples)
        assert stream.status == (0 if result.ok else 1)
    except polarstair.InputError as error:
        assert stream.status == 2
        result = error.result
    assert np.array_equal(result.bits, bits_of(stream.decoded))


def test_streams_do_not_depend_on_the_pieces_or_on_the_arrays_layout():
    bits, samples = sent(DIRECT, 20_003, 0.4)
    encoder = polarstair.StreamEncoder(DIRECT)
    pieces = [encoder.push(piece) for piece in np.array_split(bits.astype(bool), 37)]
    assert np.array_equal(np.concatenate([*pieces, encoder.finish()]), polarstair.encode(DIRECT, list(bits)))
    decoder = polarstair.StreamDecoder(DIRECT)
    strided = np.repeat(samples.astype(">f4"), 2)[::2]
    pieces = [decoder.push(piece) for piece in np.array_split(strided, 41)]
    assert sum(map(len, pieces)) > 0
    assert np.array_equal(np.concatenate([*pieces, decoder.finish().bits])[: len(bits)], bits)
    with pytest.raises(polarstair.InputError, match="finished"):
        decoder.push(samples)


def test_a_plain_code_gives_whole_codewords_whatever_its_k():
    spec = polarstair.Spec.from_yaml("code: {n: 16, k: 5, coupling: none}")
    for words in (1, 3, 64, 67):
        bits, samples = sent(spec, 5 * words, 0.1)
        assert len(samples) == 16 * words
        assert np.array_equal(polarstair.decode(spec, samples).bits, bits)


def test_packets_keep_their_lengths():
    spec = polarstair.Spec("direct", {"code.n": 32, "link.line_mhz": 1, "link.packets": True})
    encoder = polarstair.StreamEncoder(spec)
    coded = np.concatenate([encoder.push_packet(b"stair"), encoder.push_packet(b"case"), encoder.finish()])
    result = polarstair.decode(spec, 1.0 - 2.0 * coded)
    assert (np.packbits(result.bits).tobytes(), result.packet_lengths) == (b"staircase", [5, 4])


def test_each_block_has_the_mode_that_was_set():
    modes = [2, 0, 0, 1, 2]
    spec = polarstair.Spec("direct", {"code.n": 32, "code.modes": [24, 26, 28]})
    random = np.random.default_rng(3)
    blocks = [random.integers(0, 2, spec.block_rows * spec.mode_data_bits[mode]) for mode in modes]
    encoder, decoder = polarstair.StreamEncoder(spec), polarstair.StreamDecoder(spec)
    coded = []
    for mode, block in zip(modes, blocks, strict=True):
        encoder.set_mode(mode)
        coded.append(encoder.push(block))
        decoder.set_mode(mode)
        decoder.push(1.0 - 2.0 * coded[-1])
        for end, wrong in [(encoder, 3), (decoder, -1)]:
            with pytest.raises(polarstair.InputError, match=f"no mode {wrong}"):
                end.set_mode(wrong)
    coded.append(encoder.finish())
    decoder.push(1.0 - 2.0 * coded[-1])
    assert np.array_equal(decoder.finish().bits, np.concatenate(blocks))
    listed = polarstair.Spec("direct", {"code.n": 32, "code.modes": [24, 26, 28], "code.block_modes": modes})
    assert np.array_equal(polarstair.encode(listed, np.concatenate(blocks)), np.concatenate(coded))


def test_failed_blocks_are_named_and_a_cut_chain_keeps_its_data():
    bits, samples = sent(DIRECT, 20 * 64 * 48, 0.3)
    with pytest.raises(polarstair.InputError, match="tail") as cut:
        polarstair.decode(DIRECT, samples[: 19 * 4096])
    assert np.array_equal(cut.value.result.bits[: 15 * 3072], bits[: 15 * 3072])
    samples[9 * 4096 : 10 * 4096] = 0
    result = polarstair.decode(DIRECT, samples)
    assert 10 in result.failed_blocks and not result.ok
    with pytest.raises(polarstair.CheckError, match="block"):
        result.check()


@pytest.mark.parametrize("config", ["direct", "default", "polar-soft"])
def test_soft_outputs_add_to_what_the_channel_says(config):
    spec = polarstair.Spec(config)
    bits, samples = sent(spec, 48 * 64 * 10, 0.4 if config == "direct" else 0.37)
    signs = 1.0 - 2.0 * polarstair.encode(spec, bits)
    extrinsic = polarstair.soft_outputs(spec, samples)
    assert extrinsic.shape == samples.shape
    assert np.sum((samples + extrinsic) * signs < 0) < np.sum(samples * signs < 0) / 3
    assert np.allclose(polarstair.soft_outputs(spec, 4 * samples), 4 * extrinsic)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: polarstair.encode(DIRECT, [0, 1, 2]), r"bits\[2\] is 2"),
        (lambda: polarstair.encode(DIRECT, b"data"), "np.unpackbits"),
        (lambda: polarstair.encode(DIRECT, np.zeros((2, 8))), "flat"),
        (lambda: polarstair.decode(DIRECT, np.ones(8, complex)), "complex"),
        (lambda: polarstair.decode(DIRECT, np.ones(8, np.uint8)), "no sign"),
        (lambda: polarstair.decode(DIRECT, []), "empty"),
        (lambda: polarstair.decode(DIRECT, np.r_[np.nan, sent(DIRECT, 8)[1][1:]]), "NaN"),
        (lambda: polarstair.soft_outputs(polarstair.Spec("polar-sc"), np.ones(128)), "hardware.soft_output"),
        (lambda: polarstair.error_rate(DIRECT, 3, max_bits=-1), "max_bits"),
        (lambda: polarstair.error_rate(DIRECT, float("nan")), "ebn0_db"),
        (lambda: polarstair.estimate(DIRECT, "stratix"), "choose ecp5"),
        (lambda: polarstair.Spec("direct", {"decoder.windw": 3}), "did you mean `decoder.window`"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(polarstair.InputError, match=words):
        call()


def test_specs_come_from_files_and_have_the_commands_messages(tmp_path):
    path = tmp_path / "link.yaml"
    path.write_text("code: {n: 33}")
    with pytest.raises(ValueError) as refusal:
        polarstair.Spec(path)
    assert str(refusal.value) in command("estimate", path, check=False).stderr.decode()
    path.write_text(DIRECT.to_yaml())
    assert polarstair.Spec(str(path)) == DIRECT == pickle.loads(pickle.dumps(DIRECT)) != polarstair.Spec("gain")
    with pytest.warns(UserWarning, match="decoder.alpha has no effect"):
        polarstair.Spec("polar-sc", {"decoder.alpha": 0.5})


def test_figures_and_verilog_are_the_commands(tmp_path):
    point = json.loads(command("ber", "example", "--ebn0=3", "--max-bits=2e4", "--json").stdout)["points"][0]
    counted = polarstair.error_rate(polarstair.Spec("example"), 3, max_bits=2e4)
    assert (counted.bits, counted.bit_errors, counted.ber) == (point["bits"], point["bit_errors"], point["ber"])

    spec = polarstair.Spec("example", {"link.data_bits": 8})
    report = json.loads(command("estimate", "example", "--set=link.data_bits=8", "--family=xc7", "--json").stdout)
    estimate = polarstair.estimate(spec, "xc7")
    assert estimate.endpoint is None and vars(estimate.receiver).items() <= report["receiver"].items()

    polarstair.generate(polarstair.Spec("example"), tmp_path / "out")
    assert (tmp_path / "out/manifest.json").read_text() == (ROOT / "hdl_out/example/manifest.json").read_text()
    with pytest.raises(OSError):
        polarstair.generate(spec, tmp_path / "out/manifest.json/below")


def test_another_thread_runs_while_it_decodes():
    samples = sent(DIRECT, 100_000)[1].astype(np.float32)
    decoder = polarstair._native.Decoder(DIRECT, False)
    order = []
    may_start = threading.Event()
    other = threading.Thread(target=lambda: (may_start.wait(), order.append("other")))
    other.start()
    # With so long an interval, only a call that lets go of the GIL gives the other thread a turn.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        may_start.set()
        for _ in range(100):
            order or decoder.push(samples)
        order.append("decoder")
    finally:
        sys.setswitchinterval(interval)
    other.join()
    assert order == ["other", "decoder"]


def test_ctrl_c_ends_a_long_run():
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        polarstair.error_rate(DIRECT, 10, max_bits=1e15)


def test_the_example_plots_its_curve(tmp_path):
    example = ROOT / "bindings/python/examples/impulse_noise.py"
    table = subprocess.check_output([sys.executable, example, "--bits=2e4"], cwd=tmp_path, text=True)
    rates = np.loadtxt(table.splitlines()[1:])
    assert rates[0, 2] > 1e-3 and rates[-1, 2] == 0 and rates[:, 2].sum() < rates[:, 1].sum()
    assert "<svg" in (tmp_path / "impulse_noise.svg").read_text()
