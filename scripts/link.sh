#!/usr/bin/env bash
# Prints the figures of the receiver in docs/link.md, and runs its lock for 1e10 bits. It takes a few minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo test --locked --lib model::link -- --include-ignored --nocapture
