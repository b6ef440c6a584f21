"""scripts/bindings.sh builds both bindings, and runs these tests in a new environment that has the wheel."""

import functools
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import polarstair

ROOT = Path(__file__).resolve().parents[2]
CONFIGS = sorted(path.stem for path in (ROOT / "configs").glob("*.yaml"))
CONFIGS += sorted(map(str, Path(__file__).parent.glob("*.yaml")))


def command(*words, stdin=b"", check=True):
    return subprocess.run([os.environ["POLARSTAIR"], *map(str, words)], input=stdin, capture_output=True, check=check)


@dataclass
class Stream:
    """Data, and what the command makes of it at each step."""

    data: bytes
    coded: bytes
    samples: np.ndarray
    decoded: bytes
    status: int


@functools.cache
def stream_of(config):
    """Two and a half blocks. Where the noise is too strong for them, the output shows every step of the arithmetic."""
    spec = polarstair.Spec(config)
    random = np.random.default_rng(1)
    data = random.bytes(max(5 * spec.data_rows * spec.data_bits // 16, 600))
    coded = command("encode", config, stdin=data).stdout
    sent = 1.0 - 2.0 * np.unpackbits(np.frombuffer(coded, np.uint8))
    # A link gives nothing of a block that fails, and the search for the cause is slow with a long code.
    ebn0_db = 7 if "link:" in spec.to_yaml() or spec.n > 128 else 1
    samples = (0.37 * random.normal(sent, (2 * spec.rate * 10 ** (ebn0_db / 10)) ** -0.5)).astype(np.float32)
    decoded = command("decode", config, stdin=samples.tobytes(), check=False)
    assert len(decoded.stdout) >= len(data), decoded.stderr
    return Stream(data, coded, samples, decoded.stdout, decoded.returncode)


@pytest.fixture(params=CONFIGS)
def config(request):
    return request.param
