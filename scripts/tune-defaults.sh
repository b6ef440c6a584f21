#!/usr/bin/env bash
# The searches behind the default scaling in src/config/defaults.rs. About half an hour.
set -euo pipefail
tune() {
    echo "== $1 $2 $3"
    "$(dirname "$0")/tune.py" --set code.coupling="$1" --set decoder.algorithm="$2" --set "decoder.$3" "${@:4}"
}

# In fixed point, neighbouring factors often round alike; these all differ at 5 bits.
direct=(--ebn0 3 --bits 6e7 --target 1e-5 --vary "decoder.alpha=0.66,0.7,0.74,0.75,0.8")
transform=(--ebn0 6 --step 0.2 --vary "decoder.alpha=0.4,0.44,0.49,0.56,0.62")
tune direct scan llr_bits=5 "${direct[@]}" --vary decoder.amplitude=6,7,8,9
tune transform scan llr_bits=5 "${transform[@]}" --vary decoder.amplitude=7,8,9,10,12
tune direct scan llr_bits=4 "${direct[@]}" --vary decoder.amplitude=3.5,4,4.5,5
tune transform scan llr_bits=4 "${transform[@]}" --vary decoder.amplitude=4,5,6,7
tune direct scan llr_bits=6 "${direct[@]}" --vary decoder.amplitude=12,14,16
tune transform scan llr_bits=6 "${transform[@]}" --vary decoder.amplitude=12,16,20
tune direct scan arithmetic=float "${direct[@]}" --bits 3e7
tune transform scan arithmetic=float "${transform[@]}" --bits 5e7 --target 1e-5

margin=(--step 0.25 --target 1e-4 --vary "decoder.weakest=0 0,0 1,0 3,0 7,0 11,0 15"
    --vary "decoder.alpha=0.13,0.19,0.25,0.38,0.5,0.63" --vary "decoder.alpha_b=0.4,0.6,0.8,1")
for coupling in direct transform; do
    tune "$coupling" sc llr_bits=5 --ebn0 6 --bits 6e6 "${margin[@]}"
    tune "$coupling" soft-scl llr_bits=5 --ebn0 5 --bits 2e6 "${margin[@]}"
done
tune direct scanl llr_bits=5 --ebn0 3 --bits 1e7 --target 5e-5 --vary decoder.alpha=0.56,0.625,0.7,0.74,0.8
tune transform scanl llr_bits=5 --ebn0 6 --bits 1e7 --target 5e-5 --vary decoder.alpha=0.4,0.44,0.49,0.56,0.625

# The same amplitudes on the error floor.
tune direct scan llr_bits=5 --ebn0 3.1 --bits 1.5e9 --step 0 --rounds 1 --vary decoder.amplitude=6,7,8,9
tune direct scan llr_bits=4 --ebn0 3.3 --bits 5e8 --step 0 --rounds 1 --vary decoder.amplitude=4,4.5,5
tune direct scan llr_bits=6 --ebn0 3 --bits 1e9 --step 0 --rounds 1 --vary decoder.amplitude=10,12,14
tune transform scan llr_bits=5 --ebn0 6.5 --bits 7e8 --step 0 --rounds 1 --vary decoder.amplitude=8,10,12,15

# More iterations make SCAN's output larger, and call for a smaller factor.
iterated=(--step 0 --rounds 1 --vary "decoder.alpha=0.19,0.25,0.31,0.38,0.44,0.5,0.56,0.62,0.7")
for iterations in 2 4; do
    tune direct scan iterations=$iterations --ebn0 3 --bits 2e7 "${iterated[@]}"
    tune transform scan iterations=$iterations --ebn0 6.2 --bits 2e7 "${iterated[@]}"
done
tune direct scanl iterations=4 --ebn0 3.3 --bits 2e6 "${iterated[@]}"
tune transform scanl iterations=4 --ebn0 6.4 --bits 2e6 "${iterated[@]}"
