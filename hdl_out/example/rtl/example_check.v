// The datapath of one check of the window. It takes one row of each beat.
// A check decodes the rows that an older and a newer block share. C is a block's channel LLRs, A its message
// from the check after it, and B its message from its own check. With this coupling S changes nothing, and s is 0.
// `channel` is C of the newer block, de-interleaved. `of_newer` is A, and `of_older` is C + B.
// A window's checks run from the newest block to the oldest: that way is `forward`, and B goes `backward`.
// `x_at_9` is a job's x, held for one slot from clock 9 of that job.
//
// A job starts when `beat` is 0. Its first beat is at each port this many clocks later:
//     11  read_of_newer
//     12  read_channel
//     12  read_of_older
//     16  decided_data
//     18  backward
//     18  sent_forward
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_check (
    input  wire        clk,                 // The one clock. Everything is on its rising edge.
    input  wire        rst,                 // Synchronous reset, active high. One clock is enough.
    input  wire [2:0]  beat,                // The beat that the job is at. It counts for ever.

    // This core's job.
    input  wire        job_is_live,         // The check's blocks exist. Early in a chain the older checks run on nothing.
    input  wire        job_older_is_known,  // The older block is block 0: all zeros, and never sent.
    input  wire        job_is_newest,       // It is the window's first check.
    input  wire        job_is_oldest,       // It is the window's last check.
    input  wire        job_ends_chain,      // The window is its chain's last.
    input  wire [1:0]  job_stage,           // The check's number in its window, from 0.

    // From this core's window memory.
    input  wire [31:0] read_channel,        // C of one of the two blocks.
    input  wire [31:0] read_of_newer,       // What the check before left for the newer block, de-interleaved.
    input  wire [31:0] read_of_older,       // What this check left for the older block a window ago, interleaved.

    // The component's decisions.
    output wire [5:0]  decided_data,        // The information bits.

    output wire        is_final,            // These decisions are the decoder's output.
    output wire        ends_chain,          // These decisions are in a chain's last beat.
    output wire [31:0] backward,            // The next window's `of_older`, before interleaving, for this core's window memory.

    // For the window memory of the next core.
    output wire [31:0] sent_forward         // The next check's `of_newer`, still interleaved.
);
    // Add up what is known of the two blocks. In a window's first check, the newer one has no A yet.
    reg         is_newest_at_8, is_newest_at_11;
    reg  [31:0] of_newer;
    reg         older_is_known_at_8, older_is_known_at_12;
    wire [31:0] gather_new_llrs;
    wire [31:0] gather_old_llrs;
    wire [31:0] gather_base;
    example_gather u_gather (
        .clk(clk),
        .channel(read_channel),
        .of_newer(of_newer),
        .of_older(read_of_older),
        .older_is_known(older_is_known_at_12),
        .new_llrs(gather_new_llrs),
        .old_llrs(gather_old_llrs),
        .base(gather_base)
    );
    always @(posedge clk) begin
        if (beat == 3'd7) is_newest_at_8 <= job_is_newest;
        if (beat == 3'd2) is_newest_at_11 <= is_newest_at_8;
        of_newer <= ~is_newest_at_11 ? read_of_newer : 32'd0;
        if (beat == 3'd7) older_is_known_at_8 <= job_older_is_known;
        if (beat == 3'd3) older_is_known_at_12 <= older_is_known_at_8;
        if (rst) begin
            is_newest_at_8 <= 1'b0;
            is_newest_at_11 <= 1'b0;
            older_is_known_at_8 <= 1'b0;
            older_is_known_at_12 <= 1'b0;
        end
    end

    // Decode the row.
    wire [31:0] component_to_new;
    wire [31:0] component_to_old;
    wire [5:0]  component_decided_data;
    example_scan_core u_component (
        .clk(clk),
        .new_llrs(gather_new_llrs),
        .old_llrs(gather_old_llrs),
        .to_new(component_to_new),
        .to_old(component_to_old),
        .decided_data(component_decided_data)
    );

    // Only the last check of a window gives output.
    wire gives_output;
    reg  gives_output_at_8, gives_output_at_16;
    reg  ends_chain_at_8, ends_chain_at_16;
    wire is_last_of_chain;
    assign gives_output = job_is_live & job_is_oldest;
    assign is_last_of_chain = ends_chain_at_16 & (beat == 3'd7);
    always @(posedge clk) begin
        if (beat == 3'd7) begin
            gives_output_at_8 <= gives_output;
            gives_output_at_16 <= gives_output_at_8;
            ends_chain_at_8 <= job_ends_chain;
            ends_chain_at_16 <= ends_chain_at_8;
        end
        if (rst) begin
            gives_output_at_8 <= 1'b0;
            gives_output_at_16 <= 1'b0;
            ends_chain_at_8 <= 1'b0;
            ends_chain_at_16 <= 1'b0;
        end
    end

    // Turn the component's output into messages.
    reg  [95:0] base;  // A delay line: 3 steps of 32 bits, the oldest highest.
    wire [31:0] spread_backward;
    wire [31:0] spread_forward;
    example_spread u_spread (
        .clk(clk),
        .to_new(component_to_new),
        .to_old(component_to_old),
        .base(base[95:64]),
        .backward(spread_backward),
        .forward(spread_forward)
    );
    always @(posedge clk) base <= {base[63:0], gather_base};

    // The outputs.
    assign decided_data = component_decided_data;
    assign is_final = gives_output_at_16;
    assign ends_chain = is_last_of_chain;
    assign backward = spread_backward;
    assign sent_forward = spread_forward;

    // The bits that nothing reads, listed for lint. This makes no logic.
    wire unused = &{1'b0, job_stage};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
