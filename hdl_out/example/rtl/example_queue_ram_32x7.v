// Inferred RAM of any kind, with a registered read port. No result depends on a word that is read as it is written.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_queue_ram_32x7 (
    input  wire       clk,            // The one clock. Everything is on its rising edge.
    input  wire       write_enable,   // Store `write_data`.
    input  wire [4:0] write_address,  // The word to write.
    input  wire [6:0] write_data,     // What to store there.
    input  wire       read_enable,    // Fetch a word into `read_data`.
    input  wire [4:0] read_address,   // The word to read.
    output reg  [6:0] read_data       // It comes a clock after the read, and holds until the next one.
);
    (* ram_style = "auto", no_rw_check, rw_addr_collision = "no", ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check" *)
    reg [6:0] words [0:31];
    always @(posedge clk) if (write_enable) words[write_address] <= write_data;
    always @(posedge clk) if (read_enable) read_data <= words[read_address];
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
