// Takes blocks beat by beat, and gives them back de-interleaved. A beat comes 11 clocks after its address.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_channel_memory (
    input  wire        clk,           // The one clock. Everything is on its rising edge.
    input  wire        rst,           // Synchronous reset, active high. One clock is enough.

    // Where to read. The beat must count without a pause until the block's last beat has come out.
    input  wire        read_enable,   // There is an access in this clock.
    input  wire [2:0]  read_buffer,   // The buffer, which holds one block.
    input  wire [2:0]  read_beat,     // The beat in that block.

    // Where to write.
    input  wire        write_enable,  // There is an access in this clock.
    input  wire [2:0]  write_buffer,  // The buffer, which holds one block.
    input  wire [2:0]  write_beat,    // The beat in that block.

    input  wire [31:0] write_data,    // The beat to write.
    output wire [31:0] read_data      // The beat that was asked for.
);
    // The address generators, one for each bank.
    wire [2:0] bank_0_address;
    reg  [2:0] bank_buffer;
    example_address_generator #(.OFFSET(3'd0)) u_bank_0 (
        .clk(clk),
        .beat(read_beat),
        .address(bank_0_address)
    );
    always @(posedge clk) bank_buffer <= read_buffer;

    // The channel store. The wiring puts each bit in the bank that is read far enough ahead.
    wire        channel_is_asked;
    reg         channel_is_read;
    wire [31:0] channel_read_data;
    assign channel_is_asked = read_enable;
    example_channel_banks u_channel (
        .clk(clk),
        .write_enable(write_enable),
        .write_buffer(write_buffer),
        .write_beat(write_beat),
        .write_data({write_data[7:0], write_data[27:20], write_data[31:28], write_data[11:8], write_data[15:12],
            write_data[19:16]}),
        .read_enable(channel_is_read),
        .read_buffer(bank_buffer),
        .read_beat_0(bank_0_address),
        .read_data(channel_read_data)
    );
    always @(posedge clk) begin
        channel_is_read <= channel_is_asked;
        if (rst) channel_is_read <= 1'b0;
    end

    // The bits of a bank were read from one beat. Give each its own.
    wire [2:0]  next_beat_address;
    wire [31:0] deskew_0_aligned;
    example_address_generator #(.OFFSET(3'd0)) u_next_beat (
        .clk(clk),
        .beat(read_beat),
        .address(next_beat_address)
    );
    example_deskew_7x32 u_deskew_0 (
        .clk(clk),
        .next_beat(next_beat_address),
        .skewed(channel_read_data),
        .aligned(deskew_0_aligned)
    );

    // The bits, back in their order. The way to the datapath is long, and gets a clock of its own.
    reg  [31:0] gathered;
    always @(posedge clk) gathered <= deskew_0_aligned;

    // The outputs.
    assign read_data = gathered;
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
