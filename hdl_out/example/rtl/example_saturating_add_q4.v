// The saturating sum of two LLRs.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_saturating_add_q4 (
    input  wire [3:0] a,  // An LLR.
    input  wire [3:0] b,  // Another.
    output wire [3:0] y   // Their sum, limited to the greatest magnitude.
);
    // With opposite signs, add the ones' complement of b. `carry_2` goes into bit 2.
    wire opposite;
    wire carry_1, carry_2, carry_3;
    assign opposite = a[3] ^ b[3];
    example_first_carry u_carry_1 (.a(a[0]), .b(b[0]), .signs({b[3], a[3]}), .y(carry_1));
    example_carry u_carry_2 (.a(a[1]), .b(b[1]), .opposite(opposite), .carry(carry_1), .y(carry_2));
    example_carry u_carry_3 (.a(a[2]), .b(b[2]), .opposite(opposite), .carry(carry_2), .y(carry_3));

    // Where a is the greater, these sums are one too little, and wrong above the lowest bit that differs.
    wire sum_0, sum_1;
    wire is_equal_below;
    wire top_carry;
    assign sum_0 = a[0] ^ b[0];
    assign sum_1 = a[1] ^ b[1] ^ carry_1;
    assign is_equal_below = ~(sum_0 | sum_1);
    assign top_carry = carry_2 | (a[2] & is_equal_below);

    // The magnitude, and the sign of the greater.
    wire [2:0] magnitude;
    wire       sign;
    example_sum_magnitude_q4 u_magnitude (.sums({sum_1, sum_0}), .differs_below({sum_0, 1'b0}), .a(a[2]), .b(b[2]),
        .carry(top_carry), .opposite(opposite), .overflow(carry_3), .y(magnitude));
    assign sign = carry_3 ? a[3] : b[3];

    // The outputs.
    assign y = {sign, magnitude};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
