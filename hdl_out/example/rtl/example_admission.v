// Gives each incoming block its places in memory, and launches its window.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_admission (
    input  wire clk,
    input  wire rst,
    input  wire advance,  // a row enters
    input  wire [2:0] row,
    input  wire is_padding,
    input  wire ends_block,
    input  wire ends_chain,
    input  wire ends_round,  // a window may be launched now
    input  wire has_room,  // the output queue can take a block
    output wire channel_write_enable,
    output wire [2:0] channel_write_buffer,
    output wire [2:0] channel_write_row,
    output wire channel_write_is_odd,
    output wire entry_write_enable,
    output wire [1:0] entry_write_buffer,
    output wire [2:0] entry_write_row,
    output wire entry_write_is_odd,
    output reg  chain_error,  // the chain ended inside a block, or was shorter than a tail
    output wire launch,  // a window starts, with these facts of its newest block
    output reg  is_open,  // a row may enter
    output wire [2:0] launch_age,  // its number in the chain, up to W + 1
    output wire launch_is_odd,
    output wire launch_ends_chain,
    output wire [1:0] launch_buffer,  // where it is in the entry memory
    output wire reserve  // the window will give a block of output
);
    reg  [2:0] age;
    reg  is_odd;
    reg  [2:0] place;
    reg  [1:0] accepted;
    reg  [1:0] channel_write_enables;
    reg  [5:0] channel_write_buffers;
    reg  [5:0] channel_write_rows;
    reg  [1:0] channel_write_parities;
    reg  [1:0] entry_write_enables;
    reg  [3:0] entry_write_buffers;
    reg  [5:0] entry_write_rows;
    reg  [1:0] entry_write_parities;
    reg  [1:0] launched;
    wire [1:0] waiting;
    reg  [4:0] even_waiter;
    reg  [4:0] odd_waiter;
    wire [4:0] next_waiter;
    reg  [1:0] is_stored;
    reg  [1:0] stored;

    always @(posedge clk)
        if (rst) age <= 3'd1;
        else if (ends_block) age <= ends_chain ? 3'd1 : ((age == 3'd4) ? age : (age + 3'd1));
    always @(posedge clk)
        if (rst) is_odd <= 1'b1;
        else if (ends_block) is_odd <= ends_chain | ~is_odd;
    always @(posedge clk)
        if (rst) place <= 3'd1;
        else if (ends_block) place <= place + 3'd1;
    always @(posedge clk)
        if (rst) accepted <= 2'd0;
        else if (ends_block) accepted <= accepted + 2'd1;
    always @(posedge clk)
        if (rst) channel_write_enables <= 2'd0;
        else channel_write_enables <= {channel_write_enables[0], advance};
    always @(posedge clk) channel_write_buffers <= {channel_write_buffers[2:0], place};
    always @(posedge clk) channel_write_rows <= {channel_write_rows[2:0], row};
    always @(posedge clk) channel_write_parities <= {channel_write_parities[0], is_odd};
    assign channel_write_enable = channel_write_enables[1];
    assign channel_write_buffer = channel_write_buffers[5:3];
    assign channel_write_row = channel_write_rows[5:3];
    assign channel_write_is_odd = channel_write_parities[1];
    always @(posedge clk)
        if (rst) entry_write_enables <= 2'd0;
        else entry_write_enables <= {entry_write_enables[0], advance};
    always @(posedge clk) entry_write_buffers <= {entry_write_buffers[1:0], accepted};
    always @(posedge clk) entry_write_rows <= {entry_write_rows[2:0], row};
    always @(posedge clk) entry_write_parities <= {entry_write_parities[0], is_odd};
    assign entry_write_enable = entry_write_enables[1];
    assign entry_write_buffer = entry_write_buffers[3:2];
    assign entry_write_row = entry_write_rows[5:3];
    assign entry_write_is_odd = entry_write_parities[1];
    always @(posedge clk)
        if (rst) chain_error <= 1'b0;
        else chain_error <= ends_chain & (is_padding | (age < 3'd2));
    always @(posedge clk)
        if (rst) launched <= 2'd0;
        else if (launch) launched <= launched + 2'd1;
    assign waiting = accepted - launched;
    always @(posedge clk)
        if (rst) is_open <= 1'b0;
        else is_open <= ~(waiting[1] | (waiting[0] & ends_block));
    always @(posedge clk)
        if (rst) even_waiter <= 5'd0;
        else if (ends_block & ~accepted[0]) even_waiter <= {ends_chain, is_odd, age};
    always @(posedge clk)
        if (rst) odd_waiter <= 5'd0;
        else if (ends_block & accepted[0]) odd_waiter <= {ends_chain, is_odd, age};
    assign next_waiter = launched[0] ? odd_waiter : even_waiter;
    always @(posedge clk)
        if (rst) is_stored <= 2'd0;
        else is_stored <= {is_stored[0], ends_block};
    always @(posedge clk)
        if (rst) stored <= 2'd0;
        else if (is_stored[1]) stored <= stored + 2'd1;
    assign launch = ends_round & has_room & ~(stored == launched);
    assign launch_age = next_waiter[2:0];
    assign launch_is_odd = next_waiter[3];
    assign launch_ends_chain = next_waiter[4];
    assign launch_buffer = launched;
    assign reserve = launch & ~(next_waiter[2:0] < 3'd3);
endmodule

`default_nettype wire
