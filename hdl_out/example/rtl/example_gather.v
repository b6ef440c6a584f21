// Adds up what is known of the two blocks.
// Takes new inputs on every clock. Latency: 1.
// `x_at_7` carries to stage 7 those bits of the signals x or x_0, x_1, ... that are read there.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_gather (
    input  wire        clk,             // The one clock. Everything is on its rising edge.
    input  wire [31:0] channel,         // C of one of the two blocks.
    input  wire [31:0] of_newer,        // A of the newer block, if that is the one.
    input  wire [31:0] of_older,        // What the check left for the older block a window ago.
    input  wire        older_is_known,  // The older block is block 0, which is known.
    output wire [31:0] new_llrs,        // C + A: the component's input for the newer block, unless that comes straight from the memory.
    output wire [31:0] old_llrs,        // C + B + s*A: its input for the older block.
    output wire [31:0] base             // C + s*B, to which one of the new messages will be added.
);
    // Stage 0: new, old.
    wire [3:0]  new_0, new_1, new_2, new_3, new_4, new_5, new_6, new_7;
    wire [31:0] old_0;
    reg  [31:0] channel_at_1;
    reg  [31:0] new_at_1;
    reg  [31:0] old_at_1;
    example_saturating_add_q4 u_new_0 (.a(channel[3:0]), .b(of_newer[3:0]), .y(new_0));
    example_saturating_add_q4 u_new_1 (.a(channel[7:4]), .b(of_newer[7:4]), .y(new_1));
    example_saturating_add_q4 u_new_2 (.a(channel[11:8]), .b(of_newer[11:8]), .y(new_2));
    example_saturating_add_q4 u_new_3 (.a(channel[15:12]), .b(of_newer[15:12]), .y(new_3));
    example_saturating_add_q4 u_new_4 (.a(channel[19:16]), .b(of_newer[19:16]), .y(new_4));
    example_saturating_add_q4 u_new_5 (.a(channel[23:20]), .b(of_newer[23:20]), .y(new_5));
    example_saturating_add_q4 u_new_6 (.a(channel[27:24]), .b(of_newer[27:24]), .y(new_6));
    example_saturating_add_q4 u_new_7 (.a(channel[31:28]), .b(of_newer[31:28]), .y(new_7));
    assign old_0 = older_is_known ? 32'h77777777 : of_older;
    always @(posedge clk) begin
        channel_at_1 <= channel;
        new_at_1 <= {new_7, new_6, new_5, new_4, new_3, new_2, new_1, new_0};
        old_at_1 <= old_0;
    end

    // The outputs.
    assign new_llrs = new_at_1;
    assign old_llrs = old_at_1;
    assign base = channel_at_1;
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
