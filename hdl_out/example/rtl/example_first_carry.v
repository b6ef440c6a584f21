// The carry out of an adder's lowest bit. It takes the signs themselves, and so does not wait for their XOR.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_first_carry (
    input  wire       a,      // The lowest bit of one magnitude.
    input  wire       b,      // That of the other.
    input  wire [1:0] signs,  // If they differ, b is inverted.
    output wire       y       // To the bit above.
);
    assign y = a & (b ^ (^signs));
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
