// 8 blocks, in 1 banks. Data comes two clocks after its address.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_channel_banks (
    input  wire        clk,           // The one clock. Everything is on its rising edge.

    // Where to write. All banks take the same beat.
    input  wire        write_enable,  // There is an access in this clock.
    input  wire [2:0]  write_buffer,  // The buffer, which holds one block.
    input  wire [2:0]  write_beat,    // The beat in that block.

    input  wire [31:0] write_data,    // The beat to write, sorted into its banks.
    input  wire        read_enable,   // Read from every bank.
    input  wire [2:0]  read_buffer,   // The buffer to read from.
    input  wire [2:0]  read_beat_0,   // The beat that the bank of this number reads.
    output reg  [31:0] read_data      // The beat that was asked for.
);
    // Bank 0, which is read 0 beats ahead.
    wire [31:0] bank_0_read_data;
    example_channel_ram_64x32 u_bank_0 (
        .clk(clk),
        .write_enable(write_enable),
        .write_address({write_buffer, write_beat}),
        .write_data(write_data),
        .read_enable(read_enable),
        .read_address({read_buffer, read_beat_0}),
        .read_data(bank_0_read_data)
    );

    // Block RAM is slow to answer, so a register follows it.
    always @(posedge clk) read_data <= bank_0_read_data;
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
