// Moves each bit as far ahead as it is of its bank, cyclically within the block. Latency: 7.
// `skew` delays the bits that are on time. `held` keeps the beats that come first and belong last.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_deskew_7x32 (
    input  wire        clk,        // The one clock. Everything is on its rising edge.
    input  wire [2:0]  next_beat,  // The beat that will come out in the next clock.
    input  wire [31:0] skewed,     // A word of the bank. Some of its bits are early.
    output wire [31:0] aligned     // The same bits, each from its own beat.
);
    // The bits that are 0 ahead of their bank.
    reg  [27:0] skew_0;  // A delay line: 7 steps of 4 bits, the oldest highest.
    always @(posedge clk) skew_0 <= {skew_0[23:0], skewed[3:0]};

    // The bits that are 1 ahead of their bank.
    reg  [23:0] skew_1;  // A delay line: 6 steps of 4 bits, the oldest highest.
    reg         wraps_1;
    reg  [3:0]  held_1;
    wire [3:0]  aligned_1;
    assign aligned_1 = wraps_1 ? held_1 : skew_1[23:20];
    always @(posedge clk) begin
        skew_1 <= {skew_1[19:0], skewed[7:4]};
        wraps_1 <= next_beat >= 3'd7;
        if (wraps_1) held_1 <= skew_1[23:20];
    end

    // The bits that are 2 ahead of their bank.
    reg  [19:0] skew_2;  // A delay line: 5 steps of 4 bits, the oldest highest.
    reg         wraps_2;
    reg  [7:0]  held_2;  // A delay line: 2 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_2;
    assign aligned_2 = wraps_2 ? held_2[7:4] : skew_2[19:16];
    always @(posedge clk) begin
        skew_2 <= {skew_2[15:0], skewed[11:8]};
        wraps_2 <= next_beat >= 3'd6;
        if (wraps_2) held_2 <= {held_2[3:0], skew_2[19:16]};
    end

    // The bits that are 3 ahead of their bank.
    reg  [15:0] skew_3;  // A delay line: 4 steps of 4 bits, the oldest highest.
    reg         wraps_3;
    reg  [11:0] held_3;  // A delay line: 3 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_3;
    assign aligned_3 = wraps_3 ? held_3[11:8] : skew_3[15:12];
    always @(posedge clk) begin
        skew_3 <= {skew_3[11:0], skewed[15:12]};
        wraps_3 <= next_beat >= 3'd5;
        if (wraps_3) held_3 <= {held_3[7:0], skew_3[15:12]};
    end

    // The bits that are 4 ahead of their bank.
    reg  [11:0] skew_4;  // A delay line: 3 steps of 4 bits, the oldest highest.
    reg         wraps_4;
    reg  [15:0] held_4;  // A delay line: 4 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_4;
    assign aligned_4 = wraps_4 ? held_4[15:12] : skew_4[11:8];
    always @(posedge clk) begin
        skew_4 <= {skew_4[7:0], skewed[19:16]};
        wraps_4 <= next_beat >= 3'd4;
        if (wraps_4) held_4 <= {held_4[11:0], skew_4[11:8]};
    end

    // The bits that are 5 ahead of their bank.
    reg  [7:0]  skew_5;  // A delay line: 2 steps of 4 bits, the oldest highest.
    reg         wraps_5;
    reg  [19:0] held_5;  // A delay line: 5 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_5;
    assign aligned_5 = wraps_5 ? held_5[19:16] : skew_5[7:4];
    always @(posedge clk) begin
        skew_5 <= {skew_5[3:0], skewed[23:20]};
        wraps_5 <= next_beat >= 3'd3;
        if (wraps_5) held_5 <= {held_5[15:0], skew_5[7:4]};
    end

    // The bits that are 6 ahead of their bank.
    reg  [3:0]  skew_6;
    reg         wraps_6;
    reg  [23:0] held_6;  // A delay line: 6 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_6;
    assign aligned_6 = wraps_6 ? held_6[23:20] : skew_6;
    always @(posedge clk) begin
        skew_6 <= skewed[27:24];
        wraps_6 <= next_beat >= 3'd2;
        if (wraps_6) held_6 <= {held_6[19:0], skew_6};
    end

    // The bits that are 7 ahead of their bank.
    reg         wraps_7;
    reg  [27:0] held_7;  // A delay line: 7 steps of 4 bits, the oldest highest.
    wire [3:0]  aligned_7;
    assign aligned_7 = wraps_7 ? held_7[27:24] : skewed[31:28];
    always @(posedge clk) begin
        wraps_7 <= next_beat >= 3'd1;
        if (wraps_7) held_7 <= {held_7[23:0], skewed[31:28]};
    end

    // The outputs.
    assign aligned = {aligned_7, aligned_6, aligned_5, aligned_4, aligned_3, aligned_2, aligned_1, skew_0[27:24]};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
