// Turns the extrinsic LLRs into messages, and adds one of them to its block.
// Takes new inputs on every clock. Latency: 2.
// `x_at_7` carries to stage 7 those bits of the signals x or x_0, x_1, ... that are read there.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_spread (
    input  wire        clk,       // The one clock. Everything is on its rising edge.
    input  wire [31:0] to_new,    // The component's output for the newer block.
    input  wire [31:0] to_old,    // The component's output for the older block.
    input  wire [31:0] base,      // C + s*B of one of the two blocks.
    output wire [31:0] backward,  // For the backward store: B, or C + B.
    output wire [31:0] forward    // For the forward store: A, or C + s*B + A.
);
    // Stage 0: scaled_to_newer.
    wire [2:0]  scaled_to_newer_0, scaled_to_newer_1, scaled_to_newer_2, scaled_to_newer_3, scaled_to_newer_4,
        scaled_to_newer_5, scaled_to_newer_6, scaled_to_newer_7;
    reg  [15:0] to_old_at_2;  // A delay line: 2 steps of 8 bits, the oldest highest.
    reg  [31:0] base_at_1;
    reg  [23:0] scaled_to_newer_at_1;
    reg  [7:0]  to_new_at_1;
    reg  [23:0] to_old_at_1;
    example_scale_3_to_3 u_scaled_to_newer_0 (.magnitude(to_new[2:0]), .scaled(scaled_to_newer_0));
    example_scale_3_to_3 u_scaled_to_newer_1 (.magnitude(to_new[6:4]), .scaled(scaled_to_newer_1));
    example_scale_3_to_3 u_scaled_to_newer_2 (.magnitude(to_new[10:8]), .scaled(scaled_to_newer_2));
    example_scale_3_to_3 u_scaled_to_newer_3 (.magnitude(to_new[14:12]), .scaled(scaled_to_newer_3));
    example_scale_3_to_3 u_scaled_to_newer_4 (.magnitude(to_new[18:16]), .scaled(scaled_to_newer_4));
    example_scale_3_to_3 u_scaled_to_newer_5 (.magnitude(to_new[22:20]), .scaled(scaled_to_newer_5));
    example_scale_3_to_3 u_scaled_to_newer_6 (.magnitude(to_new[26:24]), .scaled(scaled_to_newer_6));
    example_scale_3_to_3 u_scaled_to_newer_7 (.magnitude(to_new[30:28]), .scaled(scaled_to_newer_7));
    always @(posedge clk) begin
        to_old_at_2 <= {to_old_at_2[7:0], to_old[31], to_old[27], to_old[23], to_old[19], to_old[15], to_old[11],
            to_old[7], to_old[3]};
        base_at_1 <= base;
        scaled_to_newer_at_1 <= {scaled_to_newer_7, scaled_to_newer_6, scaled_to_newer_5, scaled_to_newer_4,
            scaled_to_newer_3, scaled_to_newer_2, scaled_to_newer_1, scaled_to_newer_0};
        to_new_at_1 <= {to_new[31], to_new[27], to_new[23], to_new[19], to_new[15], to_new[11], to_new[7], to_new[3]};
        to_old_at_1 <= {to_old[30:28], to_old[26:24], to_old[22:20], to_old[18:16], to_old[14:12], to_old[10:8],
            to_old[6:4], to_old[2:0]};
    end

    // Stage 1: scaled_to_older, sum.
    wire [2:0]  scaled_to_older_0, scaled_to_older_1, scaled_to_older_2, scaled_to_older_3, scaled_to_older_4,
        scaled_to_older_5, scaled_to_older_6, scaled_to_older_7;
    wire [3:0]  sum_0, sum_1, sum_2, sum_3, sum_4, sum_5, sum_6, sum_7;
    reg  [23:0] scaled_to_older_at_2;
    reg  [31:0] sum_at_2;
    example_scale_3_to_3 u_scaled_to_older_0 (.magnitude(to_old_at_1[2:0]), .scaled(scaled_to_older_0));
    example_scale_3_to_3 u_scaled_to_older_1 (.magnitude(to_old_at_1[5:3]), .scaled(scaled_to_older_1));
    example_scale_3_to_3 u_scaled_to_older_2 (.magnitude(to_old_at_1[8:6]), .scaled(scaled_to_older_2));
    example_scale_3_to_3 u_scaled_to_older_3 (.magnitude(to_old_at_1[11:9]), .scaled(scaled_to_older_3));
    example_scale_3_to_3 u_scaled_to_older_4 (.magnitude(to_old_at_1[14:12]), .scaled(scaled_to_older_4));
    example_scale_3_to_3 u_scaled_to_older_5 (.magnitude(to_old_at_1[17:15]), .scaled(scaled_to_older_5));
    example_scale_3_to_3 u_scaled_to_older_6 (.magnitude(to_old_at_1[20:18]), .scaled(scaled_to_older_6));
    example_scale_3_to_3 u_scaled_to_older_7 (.magnitude(to_old_at_1[23:21]), .scaled(scaled_to_older_7));
    example_saturating_add_q4 u_sum_0 (.a(base_at_1[3:0]), .b({to_new_at_1[0], scaled_to_newer_at_1[2:0]}), .y(sum_0));
    example_saturating_add_q4 u_sum_1 (.a(base_at_1[7:4]), .b({to_new_at_1[1], scaled_to_newer_at_1[5:3]}), .y(sum_1));
    example_saturating_add_q4 u_sum_2 (.a(base_at_1[11:8]), .b({to_new_at_1[2], scaled_to_newer_at_1[8:6]}), .y(sum_2));
    example_saturating_add_q4 u_sum_3 (.a(base_at_1[15:12]), .b({to_new_at_1[3], scaled_to_newer_at_1[11:9]}),
        .y(sum_3));
    example_saturating_add_q4 u_sum_4 (.a(base_at_1[19:16]), .b({to_new_at_1[4], scaled_to_newer_at_1[14:12]}),
        .y(sum_4));
    example_saturating_add_q4 u_sum_5 (.a(base_at_1[23:20]), .b({to_new_at_1[5], scaled_to_newer_at_1[17:15]}),
        .y(sum_5));
    example_saturating_add_q4 u_sum_6 (.a(base_at_1[27:24]), .b({to_new_at_1[6], scaled_to_newer_at_1[20:18]}),
        .y(sum_6));
    example_saturating_add_q4 u_sum_7 (.a(base_at_1[31:28]), .b({to_new_at_1[7], scaled_to_newer_at_1[23:21]}),
        .y(sum_7));
    always @(posedge clk) begin
        scaled_to_older_at_2 <= {scaled_to_older_7, scaled_to_older_6, scaled_to_older_5, scaled_to_older_4,
            scaled_to_older_3, scaled_to_older_2, scaled_to_older_1, scaled_to_older_0};
        sum_at_2 <= {sum_7, sum_6, sum_5, sum_4, sum_3, sum_2, sum_1, sum_0};
    end

    // The outputs.
    assign backward = sum_at_2;
    assign forward = {to_old_at_2[15], scaled_to_older_at_2[23:21], to_old_at_2[14], scaled_to_older_at_2[20:18],
        to_old_at_2[13], scaled_to_older_at_2[17:15], to_old_at_2[12], scaled_to_older_at_2[14:12], to_old_at_2[11],
        scaled_to_older_at_2[11:9], to_old_at_2[10], scaled_to_older_at_2[8:6], to_old_at_2[9],
        scaled_to_older_at_2[5:3], to_old_at_2[8], scaled_to_older_at_2[2:0]};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
