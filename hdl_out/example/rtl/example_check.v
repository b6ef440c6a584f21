// The datapath of one check of the window, one row a clock.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_check (
    input  wire clk,
    input  wire rst,
    input  wire [2:0] row,  // counts the clocks of a slot, for ever
    input  wire [21:0] job,  // the check that starts when `row` is 0
    input  wire [31:0] channel,  // C; row 0 at clock 11
    input  wire [31:0] from_older,  // B, before S; row 0 at clock 11
    input  wire [31:0] new_llrs,  // from the newer block; row 0 at clock 13
    output wire [5:0] decisions,  // row 0 at clock 16
    output wire are_final,  // the decisions are the decoder's output
    output wire end_chain,  // and the chain's last
    output wire [31:0] backward,  // row 0 at clock 18
    output wire [31:0] to_older,  // row 0 at clock 18
    output wire [31:0] forward  // row 0 at clock 18
);
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_valid;
    // verilator lint_on UNUSEDSIGNAL
    wire job_is_live;
    wire job_is_first;
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_newest;
    // verilator lint_on UNUSEDSIGNAL
    wire job_is_oldest;
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_odd;
    // verilator lint_on UNUSEDSIGNAL
    wire job_ends_chain;
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] job_stage;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] job_place;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] job_new_buffer;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] job_forward_buffer;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] job_backward_read_buffer;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] job_backward_write_buffer;
    // verilator lint_on UNUSEDSIGNAL
    reg  is_first_at_8;
    reg  is_first_at_11;
    wire [31:0] gather_old_llrs;
    wire [31:0] gather_base;
    wire [31:0] component_to_new;
    wire [31:0] component_to_old;
    wire [5:0] component_decisions;
    wire gives_output;
    reg  [1:0] role_at_8;
    reg  [1:0] role_at_16;
    reg  [95:0] base;
    wire [31:0] spread_backward;
    wire [31:0] spread_to_older;
    wire [31:0] spread_forward;

    assign job_is_valid = job[0];
    assign job_is_live = job[1];
    assign job_is_first = job[2];
    assign job_is_newest = job[3];
    assign job_is_oldest = job[4];
    assign job_is_odd = job[5];
    assign job_ends_chain = job[6];
    assign job_stage = job[8:7];
    assign job_place = job[11:9];
    assign job_new_buffer = job[14:12];
    assign job_forward_buffer = job[17:15];
    assign job_backward_read_buffer = job[19:18];
    assign job_backward_write_buffer = job[21:20];
    always @(posedge clk)
        if (rst) is_first_at_8 <= 1'b0;
        else if (row == 3'd7) is_first_at_8 <= job_is_first;
    always @(posedge clk)
        if (rst) is_first_at_11 <= 1'b0;
        else if (row == 3'd2) is_first_at_11 <= is_first_at_8;
    example_gather u_gather (
        .clk(clk),
        .channel(channel),
        .from_older(from_older),
        .is_first(is_first_at_11),
        .old_llrs(gather_old_llrs),
        .base(gather_base)
    );
    example_scan_core u_component (
        .clk(clk),
        .new_llrs(new_llrs),
        .old_llrs(gather_old_llrs),
        .to_new(component_to_new),
        .to_old(component_to_old),
        .decisions(component_decisions)
    );
    assign decisions = component_decisions;
    assign gives_output = job_is_live & job_is_oldest;
    always @(posedge clk)
        if (rst) role_at_8 <= 2'd0;
        else if (row == 3'd7) role_at_8 <= {job_ends_chain, gives_output};
    always @(posedge clk)
        if (rst) role_at_16 <= 2'd0;
        else if (row == 3'd7) role_at_16 <= role_at_8;
    assign are_final = role_at_16[0];
    assign end_chain = role_at_16[1] & (row == 3'd7);
    always @(posedge clk) base <= {base[63:0], gather_base};
    example_spread u_spread (
        .clk(clk),
        .to_new(component_to_new),
        .to_old(component_to_old),
        .base(base[95:64]),
        .backward(spread_backward),
        .to_older(spread_to_older),
        .forward(spread_forward)
    );
    assign backward = spread_backward;
    assign to_older = spread_to_older;
    assign forward = spread_forward;
endmodule

`default_nettype wire
