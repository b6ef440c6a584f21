// An output queue of 16 rows. Room is reserved in advance, so a write is never refused.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_output_queue_16x8 (
    input  wire clk,
    input  wire rst,
    input  wire reserve,  // claims room for 8 rows
    input  wire write,
    input  wire [7:0] write_data,
    input  wire write_last,
    input  wire ready,  // the sink's tready
    output reg  valid,
    output reg  has_room,  // a reservation may be made
    output wire [7:0] data,
    output wire last
);
    reg  is_fetched;
    wire advance;
    wire fetch;
    reg  [4:0] written;
    reg  [4:0] fetched;
    wire [8:0] rows_read_data;
    reg  [8:0] head;
    reg  has_left;
    reg  [4:0] room;
    wire [4:0] returned;

    assign advance = ready | ~valid;
    always @(posedge clk)
        if (rst) written <= 5'd0;
        else if (write) written <= written + 5'd1;
    always @(posedge clk)
        if (rst) fetched <= 5'd0;
        else if (fetch) fetched <= fetched + 5'd1;
    assign fetch = ~(written == fetched) & (advance | ~is_fetched);
    example_queue_ram_16x9 u_rows (
        .clk(clk),
        .write_enable(write),
        .write_address(written[3:0]),
        .write_data({write_last, write_data}),
        .read_enable(fetch),
        .read_address(fetched[3:0]),
        .read_data(rows_read_data)
    );
    always @(posedge clk)
        if (rst) is_fetched <= 1'b0;
        else is_fetched <= fetch | (is_fetched & ~advance);
    always @(posedge clk)
        if (rst) valid <= 1'b0;
        else if (advance) valid <= is_fetched;
    always @(posedge clk)
        if (rst) head <= 9'd0;
        else if (advance & is_fetched) head <= rows_read_data;
    always @(posedge clk)
        if (rst) has_left <= 1'b0;
        else has_left <= valid & ready;
    assign returned = room + {4'd0, has_left};
    always @(posedge clk)
        if (rst) room <= 5'd16;
        else room <= reserve ? (returned - 5'd8) : returned;
    always @(posedge clk)
        if (rst) has_room <= 1'b0;
        else has_room <= ~(reserve ? (room < 5'd16) : (room < 5'd8));
    assign data = head[7:0];
    assign last = head[8];
endmodule

`default_nettype wire
