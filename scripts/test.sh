#!/usr/bin/env bash
# Installs whatever tools are missing, and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh

cargo test --locked
for example in stream error_rate estimate rusthdl_link; do
    cargo run --locked --quiet --example "$example" -- "${CARGO_TARGET_DIR:-target}"
done
scripts/outside.sh
export POLARSTAIR="${CARGO_TARGET_DIR:-$PWD/target}/debug/polarstair"
(scripts/prove.py && scripts/endpoint.py --quick && scripts/endpoint.py --modes) &
proofs=$!
pytest --quiet testbenches/cocotb
scripts/regression.py --count 8
scripts/crossings.py
scripts/bindings.sh
wait "$proofs"
echo "All tests passed."
