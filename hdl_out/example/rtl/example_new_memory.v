// Takes blocks of LLRs row by row, and gives them back de-interleaved.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_new_memory (
    input  wire clk,
    input  wire rst,
    input  wire read_enable,
    input  wire [2:0] read_buffer,
    input  wire [2:0] read_row,
    // verilator lint_off UNUSEDSIGNAL
    input  wire read_is_odd,
    // verilator lint_on UNUSEDSIGNAL
    input  wire read_is_entry,
    input  wire entry_write_enable,
    input  wire [1:0] entry_write_buffer,
    input  wire [2:0] entry_write_row,
    input  wire entry_write_is_odd,
    input  wire [31:0] entry_write_data,
    input  wire forward_write_enable,
    input  wire [2:0] forward_write_buffer,
    input  wire [2:0] forward_write_row,
    input  wire forward_write_is_odd,
    input  wire [31:0] forward_write_data,
    output wire [31:0] read_data  // 12 clocks after the address
);
    wire [2:0] bank_rows;
    reg  [2:0] bank_buffer;
    reg  entry_is_read;
    wire [31:0] entry_read_data;
    reg  forward_is_read;
    wire [31:0] forward_read_data;
    reg  [2:0] is_first_source;
    reg  [31:0] chosen;
    reg  [2:0] skewed_row;
    wire [31:0] deskew;

    example_address_generator u_bank_rows (
        .clk(clk),
        .row(read_row),
        .bank_rows(bank_rows)
    );
    always @(posedge clk) bank_buffer <= read_buffer;
    always @(posedge clk)
        if (rst) entry_is_read <= 1'b0;
        else entry_is_read <= read_enable & read_is_entry;
    example_entry_banks u_entry (
        .clk(clk),
        .write_enable(entry_write_enable),
        .write_buffer(entry_write_buffer),
        .write_row(entry_write_row),
        .write_is_odd(entry_write_is_odd),
        .write_data({entry_write_data[7:0], entry_write_data[27:20], entry_write_data[31:28], entry_write_data[11:8],
            entry_write_data[15:12], entry_write_data[19:16]}),
        .read_enable(entry_is_read),
        .read_buffer(bank_buffer[1:0]),
        .bank_rows(bank_rows),
        .read_data(entry_read_data)
    );
    always @(posedge clk)
        if (rst) forward_is_read <= 1'b0;
        else forward_is_read <= read_enable & ~read_is_entry;
    example_forward_banks u_forward (
        .clk(clk),
        .write_enable(forward_write_enable),
        .write_buffer(forward_write_buffer),
        .write_row(forward_write_row),
        .write_is_odd(forward_write_is_odd),
        .write_data({forward_write_data[7:0], forward_write_data[27:20], forward_write_data[31:28],
            forward_write_data[11:8], forward_write_data[15:12], forward_write_data[19:16]}),
        .read_enable(forward_is_read),
        .read_buffer(bank_buffer),
        .bank_rows(bank_rows),
        .read_data(forward_read_data)
    );
    always @(posedge clk) is_first_source <= {is_first_source[1:0], read_is_entry};
    always @(posedge clk) chosen <= is_first_source[2] ? entry_read_data : forward_read_data;
    always @(posedge clk) skewed_row <= read_row - 3'd3;
    example_deskew u_deskew (
        .clk(clk),
        .row(skewed_row),
        .skewed(chosen),
        .aligned(deskew)
    );
    assign read_data = deskew;
endmodule

`default_nettype wire
