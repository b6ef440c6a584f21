// Moves each lane ahead by its place in its bank, cyclically within the block.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_deskew (
    input  wire clk,
    input  wire [2:0] row,  // the row that `skewed` was read for
    input  wire [31:0] skewed,
    output reg  [31:0] aligned  // 8 clocks later
);
    reg  [2:0] next_row;
    reg  [27:0] skew_0;
    reg  [23:0] skew_1;
    reg  wraps_1;
    reg  [3:0] held_1;
    wire [3:0] aligned_1;
    reg  [19:0] skew_2;
    reg  wraps_2;
    reg  [7:0] held_2;
    wire [3:0] aligned_2;
    reg  [15:0] skew_3;
    reg  wraps_3;
    reg  [11:0] held_3;
    wire [3:0] aligned_3;
    reg  [11:0] skew_4;
    reg  wraps_4;
    reg  [15:0] held_4;
    wire [3:0] aligned_4;
    reg  [7:0] skew_5;
    reg  wraps_5;
    reg  [19:0] held_5;
    wire [3:0] aligned_5;
    reg  [3:0] skew_6;
    reg  wraps_6;
    reg  [23:0] held_6;
    wire [3:0] aligned_6;
    reg  wraps_7;
    reg  [27:0] held_7;
    wire [3:0] aligned_7;

    always @(posedge clk) next_row <= row - 3'd5;
    always @(posedge clk) skew_0 <= {skew_0[23:0], skewed[3:0]};
    always @(posedge clk) skew_1 <= {skew_1[19:0], skewed[7:4]};
    always @(posedge clk) wraps_1 <= ~(next_row < 3'd7);
    always @(posedge clk) if (wraps_1) held_1 <= skew_1[23:20];
    assign aligned_1 = wraps_1 ? held_1 : skew_1[23:20];
    always @(posedge clk) skew_2 <= {skew_2[15:0], skewed[11:8]};
    always @(posedge clk) wraps_2 <= ~(next_row < 3'd6);
    always @(posedge clk) if (wraps_2) held_2 <= {held_2[3:0], skew_2[19:16]};
    assign aligned_2 = wraps_2 ? held_2[7:4] : skew_2[19:16];
    always @(posedge clk) skew_3 <= {skew_3[11:0], skewed[15:12]};
    always @(posedge clk) wraps_3 <= ~(next_row < 3'd5);
    always @(posedge clk) if (wraps_3) held_3 <= {held_3[7:0], skew_3[15:12]};
    assign aligned_3 = wraps_3 ? held_3[11:8] : skew_3[15:12];
    always @(posedge clk) skew_4 <= {skew_4[7:0], skewed[19:16]};
    always @(posedge clk) wraps_4 <= ~(next_row < 3'd4);
    always @(posedge clk) if (wraps_4) held_4 <= {held_4[11:0], skew_4[11:8]};
    assign aligned_4 = wraps_4 ? held_4[15:12] : skew_4[11:8];
    always @(posedge clk) skew_5 <= {skew_5[3:0], skewed[23:20]};
    always @(posedge clk) wraps_5 <= ~(next_row < 3'd3);
    always @(posedge clk) if (wraps_5) held_5 <= {held_5[15:0], skew_5[7:4]};
    assign aligned_5 = wraps_5 ? held_5[19:16] : skew_5[7:4];
    always @(posedge clk) skew_6 <= skewed[27:24];
    always @(posedge clk) wraps_6 <= ~(next_row < 3'd2);
    always @(posedge clk) if (wraps_6) held_6 <= {held_6[19:0], skew_6};
    assign aligned_6 = wraps_6 ? held_6[23:20] : skew_6;
    always @(posedge clk) wraps_7 <= ~(next_row < 3'd1);
    always @(posedge clk) if (wraps_7) held_7 <= {held_7[23:0], skewed[31:28]};
    assign aligned_7 = wraps_7 ? held_7[27:24] : skewed[31:28];
    always @(posedge clk) aligned <= {aligned_7, aligned_6, aligned_5, aligned_4, aligned_3, aligned_2, aligned_1,
        skew_0[27:24]};
endmodule

`default_nettype wire
