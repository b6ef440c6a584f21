// An output queue of 32 rows. Room is reserved in advance, so a write is never refused.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_output_queue_32x6 (
    input  wire clk,
    input  wire rst,
    input  wire reserve,  // claims room for 8 rows
    input  wire write,
    input  wire [5:0] write_data,
    input  wire write_last,
    input  wire ready,  // the sink's tready
    output reg  valid,
    output reg  has_room,  // a reservation may be made
    output wire [5:0] data,
    output wire last
);
    reg  is_fetched;
    wire advance;
    wire fetch;
    reg  [5:0] written;
    reg  [5:0] fetched;
    wire [6:0] rows_read_data;
    reg  [6:0] head;
    reg  has_left;
    reg  [5:0] room;
    wire [5:0] returned;

    assign advance = ready | ~valid;
    always @(posedge clk)
        if (rst) written <= 6'd0;
        else if (write) written <= written + 6'd1;
    always @(posedge clk)
        if (rst) fetched <= 6'd0;
        else if (fetch) fetched <= fetched + 6'd1;
    assign fetch = ~(written == fetched) & (advance | ~is_fetched);
    example_queue_ram_32x7 u_rows (
        .clk(clk),
        .write_enable(write),
        .write_address(written[4:0]),
        .write_data({write_last, write_data}),
        .read_enable(fetch),
        .read_address(fetched[4:0]),
        .read_data(rows_read_data)
    );
    always @(posedge clk)
        if (rst) is_fetched <= 1'b0;
        else is_fetched <= fetch | (is_fetched & ~advance);
    always @(posedge clk)
        if (rst) valid <= 1'b0;
        else if (advance) valid <= is_fetched;
    always @(posedge clk)
        if (rst) head <= 7'd0;
        else if (advance & is_fetched) head <= rows_read_data;
    always @(posedge clk)
        if (rst) has_left <= 1'b0;
        else has_left <= valid & ready;
    assign returned = room + {5'd0, has_left};
    always @(posedge clk)
        if (rst) room <= 6'd32;
        else room <= reserve ? (returned - 6'd8) : returned;
    always @(posedge clk)
        if (rst) has_room <= 1'b0;
        else has_room <= ~(reserve ? (room < 6'd16) : (room < 6'd8));
    assign data = head[5:0];
    assign last = head[6];
endmodule

`default_nettype wire
