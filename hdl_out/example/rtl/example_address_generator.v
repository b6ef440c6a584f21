// The row that each bank of 8 lanes reads, a clock later.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_address_generator (
    input  wire clk,
    input  wire [2:0] row,
    output wire [2:0] bank_rows
);
    reg  [2:0] row_plus_0;

    always @(posedge clk) row_plus_0 <= row;
    assign bank_rows = row_plus_0;
endmodule

`default_nettype wire
