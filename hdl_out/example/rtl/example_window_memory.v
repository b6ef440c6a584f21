// One core's window memory, and the timing of its reads and writes.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_window_memory (
    input  wire clk,
    input  wire rst,
    input  wire [2:0] row,  // counts the clocks of a slot, for ever
    input  wire [21:0] job,  // this core's check
    input  wire [21:0] sender,  // the check of the core before
    input  wire channel_write_enable,
    input  wire [2:0] channel_write_buffer,
    input  wire [2:0] channel_write_row,
    // verilator lint_off UNUSEDSIGNAL
    input  wire channel_write_is_odd,
    // verilator lint_on UNUSEDSIGNAL
    input  wire [31:0] channel_write_data,
    input  wire entry_write_enable,
    input  wire [1:0] entry_write_buffer,
    input  wire [2:0] entry_write_row,
    input  wire entry_write_is_odd,
    input  wire [31:0] entry_write_data,
    input  wire [31:0] sent_forward,
    input  wire [31:0] backward,
    output reg  [31:0] channel,
    output wire [31:0] new_llrs,
    output wire [31:0] from_older
);
    wire job_is_valid;
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_live;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_first;
    // verilator lint_on UNUSEDSIGNAL
    wire job_is_newest;
    // verilator lint_off UNUSEDSIGNAL
    wire job_is_oldest;
    // verilator lint_on UNUSEDSIGNAL
    wire job_is_odd;
    // verilator lint_off UNUSEDSIGNAL
    wire job_ends_chain;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] job_stage;
    // verilator lint_on UNUSEDSIGNAL
    wire [2:0] job_place;
    wire [2:0] job_new_buffer;
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] job_forward_buffer;
    // verilator lint_on UNUSEDSIGNAL
    wire [1:0] job_backward_read_buffer;
    wire [1:0] job_backward_write_buffer;
    wire sender_is_valid;
    // verilator lint_off UNUSEDSIGNAL
    wire sender_is_live;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire sender_is_first;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire sender_is_newest;
    // verilator lint_on UNUSEDSIGNAL
    wire sender_is_oldest;
    wire sender_is_odd;
    // verilator lint_off UNUSEDSIGNAL
    wire sender_ends_chain;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] sender_stage;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] sender_place;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [2:0] sender_new_buffer;
    // verilator lint_on UNUSEDSIGNAL
    wire [2:0] sender_forward_buffer;
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] sender_backward_read_buffer;
    // verilator lint_on UNUSEDSIGNAL
    // verilator lint_off UNUSEDSIGNAL
    wire [1:0] sender_backward_write_buffer;
    // verilator lint_on UNUSEDSIGNAL
    wire channel_read_is_wanted;
    reg  [4:0] channel_read_at_8;
    // verilator lint_off UNUSEDSIGNAL
    reg  [4:0] channel_read_at_9;
    // verilator lint_on UNUSEDSIGNAL
    reg  [2:0] channel_read_row;
    wire [31:0] channel_ring_read_data;
    wire forward_write_is_wanted;
    wire forward_write_parity;
    reg  [4:0] forward_write_at_8;
    reg  [4:0] forward_write_at_16;
    reg  [4:0] forward_write_at_18;
    reg  [2:0] forward_write_row;
    wire new_read_is_wanted;
    wire new_read_parity;
    reg  [4:0] new_read_at_1;
    reg  [2:0] new_read_row;
    reg  is_newest_at_1;
    wire [31:0] new_memory_read_data;
    wire backward_write_is_wanted;
    wire backward_write_parity;
    reg  [3:0] backward_write_at_8;
    reg  [3:0] backward_write_at_16;
    reg  [3:0] backward_write_at_18;
    reg  [2:0] backward_write_row;
    wire backward_read_is_wanted;
    wire backward_read_parity;
    reg  [2:0] backward_read_row;
    wire [31:0] backward_memory_read_data;

    assign job_is_valid = job[0];
    assign job_is_live = job[1];
    assign job_is_first = job[2];
    assign job_is_newest = job[3];
    assign job_is_oldest = job[4];
    assign job_is_odd = job[5];
    assign job_ends_chain = job[6];
    assign job_stage = job[8:7];
    assign job_place = job[11:9];
    assign job_new_buffer = job[14:12];
    assign job_forward_buffer = job[17:15];
    assign job_backward_read_buffer = job[19:18];
    assign job_backward_write_buffer = job[21:20];
    assign sender_is_valid = sender[0];
    assign sender_is_live = sender[1];
    assign sender_is_first = sender[2];
    assign sender_is_newest = sender[3];
    assign sender_is_oldest = sender[4];
    assign sender_is_odd = sender[5];
    assign sender_ends_chain = sender[6];
    assign sender_stage = sender[8:7];
    assign sender_place = sender[11:9];
    assign sender_new_buffer = sender[14:12];
    assign sender_forward_buffer = sender[17:15];
    assign sender_backward_read_buffer = sender[19:18];
    assign sender_backward_write_buffer = sender[21:20];
    assign channel_read_is_wanted = job_is_valid;
    always @(posedge clk)
        if (rst) channel_read_at_8 <= 5'd0;
        else if (row == 3'd7) channel_read_at_8 <= {1'b0, channel_read_is_wanted, job_place};
    always @(posedge clk)
        if (rst) channel_read_at_9 <= 5'd0;
        else if (row == 3'd0) channel_read_at_9 <= channel_read_at_8;
    always @(posedge clk) channel_read_row <= row;
    example_channel_ram_64x32 u_channel_ring (
        .clk(clk),
        .write_enable(channel_write_enable),
        .write_address({channel_write_buffer, channel_write_row}),
        .write_data(channel_write_data),
        .read_enable(channel_read_at_9[3]),
        .read_address({channel_read_at_9[2:0], channel_read_row}),
        .read_data(channel_ring_read_data)
    );
    always @(posedge clk) channel <= channel_ring_read_data;
    assign forward_write_is_wanted = sender_is_valid & ~sender_is_oldest;
    assign forward_write_parity = ~sender_is_odd;
    always @(posedge clk)
        if (rst) forward_write_at_8 <= 5'd0;
        else if (row == 3'd7) forward_write_at_8 <= {forward_write_parity, forward_write_is_wanted,
            sender_forward_buffer};
    always @(posedge clk)
        if (rst) forward_write_at_16 <= 5'd0;
        else if (row == 3'd7) forward_write_at_16 <= forward_write_at_8;
    always @(posedge clk)
        if (rst) forward_write_at_18 <= 5'd0;
        else if (row == 3'd1) forward_write_at_18 <= forward_write_at_16;
    always @(posedge clk) forward_write_row <= row - 3'd1;
    assign new_read_is_wanted = job_is_valid;
    assign new_read_parity = job_is_odd;
    always @(posedge clk)
        if (rst) new_read_at_1 <= 5'd0;
        else if (row == 3'd0) new_read_at_1 <= {new_read_parity, new_read_is_wanted, job_new_buffer};
    always @(posedge clk) new_read_row <= row;
    always @(posedge clk)
        if (rst) is_newest_at_1 <= 1'b0;
        else if (row == 3'd0) is_newest_at_1 <= job_is_newest;
    example_new_memory u_new_memory (
        .clk(clk),
        .rst(rst),
        .read_enable(new_read_at_1[3]),
        .read_buffer(new_read_at_1[2:0]),
        .read_row(new_read_row),
        .read_is_odd(new_read_at_1[4]),
        .read_is_entry(is_newest_at_1),
        .entry_write_enable(entry_write_enable),
        .entry_write_buffer(entry_write_buffer),
        .entry_write_row(entry_write_row),
        .entry_write_is_odd(entry_write_is_odd),
        .entry_write_data(entry_write_data),
        .forward_write_enable(forward_write_at_18[3]),
        .forward_write_buffer(forward_write_at_18[2:0]),
        .forward_write_row(forward_write_row),
        .forward_write_is_odd(forward_write_at_18[4]),
        .forward_write_data(sent_forward),
        .read_data(new_memory_read_data)
    );
    assign new_llrs = new_memory_read_data;
    assign backward_write_is_wanted = job_is_valid;
    assign backward_write_parity = job_is_odd;
    always @(posedge clk)
        if (rst) backward_write_at_8 <= 4'd0;
        else if (row == 3'd7) backward_write_at_8 <= {backward_write_parity, backward_write_is_wanted,
            job_backward_write_buffer};
    always @(posedge clk)
        if (rst) backward_write_at_16 <= 4'd0;
        else if (row == 3'd7) backward_write_at_16 <= backward_write_at_8;
    always @(posedge clk)
        if (rst) backward_write_at_18 <= 4'd0;
        else if (row == 3'd1) backward_write_at_18 <= backward_write_at_16;
    always @(posedge clk) backward_write_row <= row - 3'd1;
    assign backward_read_is_wanted = job_is_valid;
    assign backward_read_parity = ~job_is_odd;
    always @(posedge clk) backward_read_row <= row - 3'd7;
    example_backward_memory u_backward_memory (
        .clk(clk),
        .rst(rst),
        .read_enable(backward_read_is_wanted),
        .read_buffer(job_backward_read_buffer),
        .read_row(backward_read_row),
        .read_is_odd(backward_read_parity),
        .backward_write_enable(backward_write_at_18[2]),
        .backward_write_buffer(backward_write_at_18[1:0]),
        .backward_write_row(backward_write_row),
        .backward_write_is_odd(backward_write_at_18[3]),
        .backward_write_data(backward),
        .read_data(backward_memory_read_data)
    );
    assign from_older = backward_memory_read_data;
endmodule

`default_nettype wire
