// Takes blocks of LLRs row by row, and gives them back de-interleaved. A row comes 12 clocks after its address.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_new_memory (
    input  wire        clk,                 // The one clock. Everything is on its rising edge.
    input  wire        rst,                 // Synchronous reset, active high. One clock is enough.

    // Where to read. The row must count without a pause, also between reads.
    input  wire        read_enable,         // There is an access in this clock.
    input  wire [2:0]  read_buffer,         // The buffer, which holds one block.
    input  wire [2:0]  read_row,            // The row in that block.

    input  wire        read_is_entry,       // The read is from the entry store.

    // Where to write.
    input  wire        write_enable,        // There is an access in this clock.
    input  wire [2:0]  write_buffer,        // The buffer, which holds one block.
    input  wire [2:0]  write_row,           // The row in that block.

    input  wire [31:0] write_data,          // The row to write.

    // Where to write in the entry store.
    input  wire        entry_write_enable,  // There is an access in this clock.
    input  wire [1:0]  entry_write_buffer,  // The buffer, which holds one block.
    input  wire [2:0]  entry_write_row,     // The row in that block.

    input  wire [31:0] entry_write_data,    // The row to write there.
    output wire [31:0] read_data            // The row that was asked for.
);
    // The address generators, one for each bank.
    wire [2:0] bank_0_address;
    reg  [2:0] bank_buffer;
    example_address_generator #(.OFFSET(3'd0)) u_bank_0 (
        .clk(clk),
        .row(read_row),
        .address(bank_0_address)
    );
    always @(posedge clk) bank_buffer <= read_buffer;

    // The entry store. The wiring puts each position in the lane that is read far enough ahead.
    wire        entry_is_asked;
    reg         entry_is_read;
    wire [31:0] entry_read_data;
    assign entry_is_asked = read_enable & read_is_entry;
    example_entry_banks u_entry (
        .clk(clk),
        .write_enable(entry_write_enable),
        .write_buffer(entry_write_buffer),
        .write_row(entry_write_row),
        .write_data({entry_write_data[7:0], entry_write_data[27:20], entry_write_data[31:28], entry_write_data[11:8],
            entry_write_data[15:12], entry_write_data[19:16]}),
        .read_enable(entry_is_read),
        .read_buffer(bank_buffer[1:0]),
        .read_row_0(bank_0_address),
        .read_data(entry_read_data)
    );
    always @(posedge clk) begin
        entry_is_read <= entry_is_asked;
        if (rst) entry_is_read <= 1'b0;
    end

    // The forward store. The wiring puts each position in the lane that is read far enough ahead.
    wire        forward_is_asked;
    reg         forward_is_read;
    wire [31:0] forward_read_data;
    assign forward_is_asked = read_enable & ~read_is_entry;
    example_forward_banks u_forward (
        .clk(clk),
        .write_enable(write_enable),
        .write_buffer(write_buffer),
        .write_row(write_row),
        .write_data({write_data[7:0], write_data[27:20], write_data[31:28], write_data[11:8], write_data[15:12],
            write_data[19:16]}),
        .read_enable(forward_is_read),
        .read_buffer(bank_buffer),
        .read_row_0(bank_0_address),
        .read_data(forward_read_data)
    );
    always @(posedge clk) begin
        forward_is_read <= forward_is_asked;
        if (rst) forward_is_read <= 1'b0;
    end

    // The store that was asked for.
    reg  [2:0]  was_entry;  // A delay line: 3 steps of 1 bit, the oldest highest.
    reg  [31:0] chosen;
    always @(posedge clk) begin
        was_entry <= {was_entry[1:0], read_is_entry};
        chosen <= was_entry[2] ? entry_read_data : forward_read_data;
    end

    // Lanes that share a bank were read from one row. Give each its own.
    wire [2:0]  skewed_row_address;
    wire [31:0] deskew_aligned;
    example_address_generator #(.OFFSET(3'd5)) u_skewed_row (
        .clk(clk),
        .row(read_row),
        .address(skewed_row_address)
    );
    example_deskew u_deskew (
        .clk(clk),
        .row(skewed_row_address),
        .skewed(chosen),
        .aligned(deskew_aligned)
    );

    // The outputs.
    assign read_data = deskew_aligned;
endmodule

`default_nettype wire
