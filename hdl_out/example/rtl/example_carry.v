// One step of an adder's carry.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_carry (
    input  wire a,         // A bit of one magnitude.
    input  wire b,         // The same bit of the other.
    input  wire opposite,  // The signs differ, so b is inverted.
    input  wire carry,     // From the bit below.
    output wire y          // To the bit above.
);
    assign y = (a ^ b ^ opposite) ? carry : a;
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
