#!/usr/bin/env bash
# Fuzzes each parser on a core of its own for the given seconds (default 600). Crashes go to fuzz/artifacts.
set -euo pipefail
cd "$(dirname "$0")/.."
mkdir -p fuzz/corpus/results fuzz/artifacts
cp -r tests/data/seeds/* fuzz/corpus
cp configs/* fuzz/corpus/config
cp tests/data/results-format-1.json fuzz/corpus/results

# The coverage that libFuzzer steers by. These parsers have no unsafe code, so they need no sanitizer
# and build on stable Rust. Naming the target keeps the flags away from build scripts.
coverage="-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=4"
for option in inline-8bit-counters pc-table trace-compares; do
    coverage+=" -Cllvm-args=-sanitizer-coverage-$option"
done
host=$(rustc --print host-tuple)
RUSTFLAGS="--cfg fuzzing -Cdebug-assertions $coverage" \
    cargo build --locked --release --examples --manifest-path fuzz/Cargo.toml --target "$host" --target-dir fuzz/target

# xargs fills in arguments only, so env starts the program.
basename -s .rs fuzz/examples/*.rs | xargs -P "$(nproc)" -I {} env "fuzz/target/$host/release/examples/{}" \
    fuzz/corpus/{} -artifact_prefix=fuzz/artifacts/{}- -max_total_time="${1:-600}" -timeout=10 -verbosity=0 -print_final_stats=1
