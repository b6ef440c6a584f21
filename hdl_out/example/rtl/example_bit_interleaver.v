// Two banks of a block each. One is filled row by row while the other is read interleaved.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_bit_interleaver (
    input  wire clk,
    input  wire [7:0] data,
    input  wire write_bank,  // the other bank is read
    input  wire [1:0] shift,  // for each bank: a row goes in or comes out
    output reg  [7:0] interleaved  // a clock after `shift`
);
    reg  [63:0] bank_0;
    wire [7:0] head_0;
    reg  [63:0] bank_1;
    wire [7:0] head_1;
    wire [7:0] row;

    assign head_0 = write_bank ? bank_0[63:56] : data;
    always @(posedge clk) if (shift[0]) bank_0 <= {bank_0[55:0], head_0};
    assign head_1 = write_bank ? data : bank_1[63:56];
    always @(posedge clk) if (shift[1]) bank_1 <= {bank_1[55:0], head_1};
    assign row = write_bank ? {bank_0[19], bank_0[37], bank_0[28], bank_0[56], bank_0[1], bank_0[10], bank_0[55],
        bank_0[46]} : {bank_1[19], bank_1[37], bank_1[28], bank_1[56], bank_1[1], bank_1[10], bank_1[55], bank_1[46]};
    always @(posedge clk) interleaved <= row;
endmodule

`default_nettype wire
