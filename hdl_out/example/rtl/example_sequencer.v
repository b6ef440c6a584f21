// Lets each block follow the one before it through the interleaver.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_sequencer (
    input  wire clk,
    input  wire rst,
    input  wire advance,  // a row enters
    input  wire [2:0] row,
    input  wire ends_block,
    input  wire ends_chain,
    input  wire has_room,  // the output queue can take a block
    output reg  is_open,  // a row may enter
    output wire reserve,
    output reg  recall,  // read a row of the last X
    output reg  [2:0] recall_row,
    output wire write_is_first,  // there is no last X
    output wire write_is_odd,
    output wire write_bank,  // the other bank is read
    output wire [1:0] shift,  // for each bank
    output wire read_is_odd,
    output wire [2:0] coded_row,
    output wire coded_is_last,
    output wire coded_is_valid  // a row of X is ready
);
    reg  is_first;
    reg  is_odd;
    reg  bank;
    reg  was_odd;
    reg  is_full;
    reg  is_closed;
    wire launch;
    reg  [1:0] reopen;
    wire stays_closed;
    reg  is_busy;
    wire is_reading;
    reg  [2:0] read_row;
    wire ends_reading;
    wire bank_moves;
    wire bank_moves_2;
    wire is_last;
    reg  [1:0] write_is_first_inner;
    reg  [1:0] write_is_odd_inner;
    reg  [1:0] write_bank_inner;
    reg  [3:0] shift_inner;
    reg  [1:0] read_is_odd_inner;
    reg  [8:0] coded_row_inner;
    reg  [2:0] coded_is_last_inner;
    reg  [2:0] coded_is_valid_inner;

    always @(posedge clk)
        if (rst) is_first <= 1'b1;
        else if (ends_block) is_first <= ends_chain;
    always @(posedge clk)
        if (rst) is_odd <= 1'b1;
        else if (ends_block) is_odd <= ends_chain | ~is_odd;
    always @(posedge clk)
        if (rst) bank <= 1'b0;
        else if (ends_block) bank <= bank + 1'b1;
    always @(posedge clk)
        if (rst) was_odd <= 1'b0;
        else if (ends_block) was_odd <= is_odd;
    assign launch = is_full & has_room;
    always @(posedge clk)
        if (rst) is_full <= 1'b0;
        else is_full <= ends_block | (is_full & ~launch);
    always @(posedge clk)
        if (rst) reopen <= 2'd0;
        else reopen <= {reopen[0], launch};
    assign stays_closed = ends_block | (is_closed & ~reopen[1]);
    always @(posedge clk)
        if (rst) is_closed <= 1'b0;
        else is_closed <= stays_closed;
    always @(posedge clk)
        if (rst) is_open <= 1'b0;
        else is_open <= ~stays_closed;
    assign reserve = launch;
    assign is_reading = launch | is_busy;
    always @(posedge clk)
        if (rst) read_row <= 3'd0;
        else if (is_reading) read_row <= read_row + 3'd1;
    assign ends_reading = read_row == 3'd7;
    always @(posedge clk)
        if (rst) is_busy <= 1'b0;
        else is_busy <= is_reading & ~ends_reading;
    assign bank_moves = bank ? is_reading : advance;
    assign bank_moves_2 = bank ? advance : is_reading;
    assign is_last = is_first & ends_reading;
    always @(posedge clk) recall <= advance;
    always @(posedge clk) recall_row <= row;
    always @(posedge clk) write_is_first_inner <= {write_is_first_inner[0], is_first};
    assign write_is_first = write_is_first_inner[1];
    always @(posedge clk) write_is_odd_inner <= {write_is_odd_inner[0], is_odd};
    assign write_is_odd = write_is_odd_inner[1];
    always @(posedge clk) write_bank_inner <= {write_bank_inner[0], bank};
    assign write_bank = write_bank_inner[1];
    always @(posedge clk) shift_inner <= {shift_inner[1:0], bank_moves_2, bank_moves};
    assign shift = shift_inner[3:2];
    always @(posedge clk) read_is_odd_inner <= {read_is_odd_inner[0], was_odd};
    assign read_is_odd = read_is_odd_inner[1];
    always @(posedge clk) coded_row_inner <= {coded_row_inner[5:0], read_row};
    assign coded_row = coded_row_inner[8:6];
    always @(posedge clk) coded_is_last_inner <= {coded_is_last_inner[1:0], is_last};
    assign coded_is_last = coded_is_last_inner[2];
    always @(posedge clk)
        if (rst) coded_is_valid_inner <= 3'd0;
        else coded_is_valid_inner <= {coded_is_valid_inner[1:0], is_reading};
    assign coded_is_valid = coded_is_valid_inner[2];
endmodule

`default_nettype wire
