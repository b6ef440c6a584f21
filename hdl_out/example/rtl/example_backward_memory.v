// Takes blocks of LLRs row by row, and gives them back interleaved.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_backward_memory (
    input  wire clk,
    input  wire rst,
    input  wire read_enable,
    input  wire [1:0] read_buffer,
    input  wire [2:0] read_row,
    // verilator lint_off UNUSEDSIGNAL
    input  wire read_is_odd,
    // verilator lint_on UNUSEDSIGNAL
    input  wire backward_write_enable,
    input  wire [1:0] backward_write_buffer,
    input  wire [2:0] backward_write_row,
    input  wire backward_write_is_odd,
    input  wire [31:0] backward_write_data,
    output wire [31:0] read_data  // 11 clocks after the address
);
    wire [2:0] bank_rows;
    reg  [1:0] bank_buffer;
    reg  backward_is_read;
    wire [31:0] backward_read_data;
    reg  [2:0] skewed_row;
    wire [31:0] deskew;

    example_address_generator u_bank_rows (
        .clk(clk),
        .row(read_row),
        .bank_rows(bank_rows)
    );
    always @(posedge clk) bank_buffer <= read_buffer;
    always @(posedge clk)
        if (rst) backward_is_read <= 1'b0;
        else backward_is_read <= read_enable;
    example_backward_banks u_backward (
        .clk(clk),
        .write_enable(backward_write_enable),
        .write_buffer(backward_write_buffer),
        .write_row(backward_write_row),
        .write_is_odd(backward_write_is_odd),
        .write_data({backward_write_data[7:4], backward_write_data[11:8], backward_write_data[15:12],
            backward_write_data[19:16], backward_write_data[23:20], backward_write_data[27:24],
            backward_write_data[31:28], backward_write_data[3:0]}),
        .read_enable(backward_is_read),
        .read_buffer(bank_buffer),
        .bank_rows(bank_rows),
        .read_data(backward_read_data)
    );
    always @(posedge clk) skewed_row <= read_row - 3'd2;
    example_deskew u_deskew (
        .clk(clk),
        .row(skewed_row),
        .skewed(backward_read_data),
        .aligned(deskew)
    );
    assign read_data = {deskew[23:20], deskew[15:12], deskew[19:16], deskew[3:0], deskew[31:24], deskew[7:4],
        deskew[11:8]};
endmodule

`default_nettype wire
