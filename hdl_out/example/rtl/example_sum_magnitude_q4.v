// An adder's last level: the magnitude of the sum.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_sum_magnitude_q4 (
    input  wire [1:0] sums,           // For each bit but the highest: the XOR of a, b and the carry into it.
    input  wire [1:0] differs_below,  // For each of those: a and b differ in a lower bit.
    input  wire       a,              // The highest bit of one magnitude.
    input  wire       b,              // That of the other.
    input  wire       carry,          // The carry into it. If a is 1, it is also set where all lower bits are equal.
    input  wire       opposite,       // The signs differ.
    input  wire       overflow,       // The last carry: with opposite signs a is the greater, and otherwise the sum saturates.
    output wire [2:0] y               // The magnitude.
);
    wire [1:0] low;   // All its bits but the highest.
    wire       high;  // The highest.
    assign low = ~overflow ? sums : (opposite ? (sums ^ differs_below) : 2'd3);
    assign high = opposite ? ((a ^ b) & (a == carry)) : (a | b | carry);
    assign y = {high, low};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
