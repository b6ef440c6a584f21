// Cuts the input into blocks of 8 rows. After tlast it fills the block with zeros,
// and adds 2 blocks of zeros.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_framer_6 (
    input  wire clk,
    input  wire rst,
    input  wire [5:0] in_data,
    input  wire in_valid,
    input  wire in_last,
    input  wire is_open,  // there is room for a row
    output reg  is_padding,  // it is zeros, not input
    output wire in_ready,
    output wire advance,  // a row enters
    output reg  [2:0] row,  // its number in the block
    output wire ends_block,
    output wire ends_chain,
    output reg  [5:0] data  // the row, a clock after `advance`
);
    reg  is_last_row;
    wire is_closing;
    reg  [1:0] closed_blocks;

    assign in_ready = is_open & ~is_padding;
    assign advance = is_open & (in_valid | is_padding);
    always @(posedge clk)
        if (rst) row <= 3'd0;
        else if (advance) row <= row + 3'd1;
    always @(posedge clk)
        if (rst) is_last_row <= 1'b0;
        else if (advance) is_last_row <= row == 3'd6;
    assign ends_block = advance & is_last_row;
    assign is_closing = is_padding | in_last;
    always @(posedge clk)
        if (rst) closed_blocks <= 2'd0;
        else if (ends_block & is_closing) closed_blocks <= (closed_blocks == 2'd2) ? 2'd0 : (closed_blocks + 2'd1);
    assign ends_chain = ends_block & is_closing & (closed_blocks == 2'd2);
    always @(posedge clk)
        if (rst) is_padding <= 1'b0;
        else if (advance) is_padding <= is_closing & ~ends_chain;
    always @(posedge clk) data <= ~is_padding ? in_data : 6'd0;
endmodule

`default_nettype wire
