// 4 blocks, in banks of 8 lanes.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_backward_banks (
    input  wire clk,
    input  wire write_enable,
    input  wire [1:0] write_buffer,
    input  wire [2:0] write_row,
    // verilator lint_off UNUSEDSIGNAL
    input  wire write_is_odd,
    // verilator lint_on UNUSEDSIGNAL
    input  wire [31:0] write_data,
    input  wire read_enable,
    input  wire [1:0] read_buffer,
    input  wire [2:0] bank_rows,
    output reg  [31:0] read_data  // two clocks after the address
);
    wire [31:0] bank_0_read_data;

    example_backward_ram_32x32 u_bank_0 (
        .clk(clk),
        .write_enable(write_enable),
        .write_address({write_buffer, write_row}),
        .write_data(write_data),
        .read_enable(read_enable),
        .read_address({read_buffer, bank_rows}),
        .read_data(bank_0_read_data)
    );
    always @(posedge clk) read_data <= bank_0_read_data;
endmodule

`default_nettype wire
