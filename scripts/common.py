"""What the scripts share: finding the binary and calling it."""

import functools
import json
import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
RESULTS = ROOT / "docs" / "results"

Keys = Mapping[str, object]


@functools.cache
def binary() -> str:
    """The program that $POLARSTAIR names, or else a release build of this checkout."""
    if path := os.environ.get("POLARSTAIR"):
        return path
    subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
    return str(ROOT / "target" / "release" / "polarstair")


def command_line(command: str, keys: Keys, *flags: object) -> list[str]:
    settings = [f"--set={key}={value}" for key, value in keys.items()]
    return [binary(), command, *map(str, flags), *settings]


def polarstair(command: str, keys: Keys, *flags: object) -> Any:
    """Runs a command with these config keys and returns its JSON report."""
    line = command_line(command, keys, *flags, "--json")
    return json.loads(subprocess.run(line, check=True, stdout=subprocess.PIPE).stdout)
