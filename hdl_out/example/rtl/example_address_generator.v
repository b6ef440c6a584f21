// The row that lies OFFSET further down a block, cyclically.
// An interleaved row is a diagonal of the stored block, so each bank of lanes has its own offset.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_address_generator #(
    parameter [2:0] OFFSET = 3'd0  // How many rows ahead of `row` this bank reads.
) (
    input  wire       clk,     // The one clock. Everything is on its rising edge.
    input  wire [2:0] row,     // The row that is asked for.
    output wire [2:0] address  // (row + OFFSET) mod the rows of a block, a clock later.
);
    reg  [2:0] address_reg;  // The sum.

    // A block has a power of two of rows, so dropping the carry takes the remainder.
    assign address = address_reg;
    always @(posedge clk) address_reg <= row + OFFSET;
endmodule

`default_nettype wire
