#!/usr/bin/env bash
# Copies the crate in tests/outside out of the repository, where it sees only what a user's crate
# sees, and runs cargo on it with these arguments (default: test).
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

cp -r "$root/tests/outside/src" "$root/Cargo.lock" "$root/rustfmt.toml" "$scratch"
manifest=$(< "$root/tests/outside/Cargo.toml")
echo "${manifest/'"../.."'/"'$root'"}" > "$scratch/Cargo.toml"
cd "$scratch"
CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}" cargo "${@:-test}"
