#!/usr/bin/env bash
# Fuzzes each parser on a core of its own for the given seconds (default 600). It needs `cargo install cargo-fuzz`.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p fuzz/corpus/results
cp -r tests/data/seeds/* fuzz/corpus
cp configs/* fuzz/corpus/config
cp tests/data/results-format-1.json fuzz/corpus/results
# Without a sanitizer it builds on stable Rust, and these parsers have no unsafe code.
cargo fuzz build --sanitizer none --codegen-units 16
cargo fuzz list | xargs -P "$(nproc)" -I {} \
    cargo fuzz run --sanitizer none --codegen-units 16 {} -- -max_total_time="${1:-600}" -timeout=10 -verbosity=0 -print_final_stats=1
