#!/usr/bin/env bash
# The search behind configs/best.yaml: the rate-3/4 direct code with N <= 256 that reaches 1e-9 first.
set -euo pipefail
tune() { "$(dirname "$0")/tune.py" --set code.coupling=direct --set code.frozen=ga --rounds 1 "$@"; }

# On the error floor, the length decides.
tune --set decoder.window=8 --ebn0 3 --bits 1e9 --step 0 --vary code.n=64,128,256

# In the waterfall, everything else.
tune --set code.n=256 --ebn0 2.75 --step 0.025 --target 1e-5 --bits 6e7 \
    --vary decoder.window=5,8,10 \
    --vary decoder.llr_bits=5,6 \
    --vary decoder.alpha=0.6,0.64,0.67,0.7,0.74 \
    --vary decoder.amplitude=7,9,12,14 \
    --vary code.design_ebn0=0,2,4,6,8 \
    --vary code.interleaver_seed=1,2,3,4
