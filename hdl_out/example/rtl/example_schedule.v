// The timetable. A round is 4 slots of 8 clocks, and launches at most one window.
// Its checks run [0, 5, 10] slots after the launch; check i is on core i mod 1.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_schedule (
    input  wire clk,
    input  wire rst,
    input  wire launch,  // a window starts
    input  wire [2:0] launch_age,
    input  wire launch_ends_chain,
    input  wire launch_is_odd,
    input  wire [1:0] launch_buffer,
    output wire ends_round,
    output reg  [2:0] row,  // the row that the jobs are at
    output reg  [21:0] job_0
);
    reg  [2:0] older_place;
    reg  [2:0] clock_in_slot;
    reg  ends_slot;
    reg  [1:0] slot;
    reg  [2:0] forward_buffer;
    reg  slot_0_is_valid;
    reg  [2:0] slot_0_age;
    reg  slot_0_ends_chain;
    reg  slot_0_is_odd;
    reg  [2:0] slot_0_place;
    reg  [1:0] slot_0_new_buffer;
    wire check_1_is_odd;
    wire [2:0] check_1_place;
    reg  slot_1_is_valid;
    reg  [2:0] slot_1_age;
    reg  slot_1_ends_chain;
    reg  slot_1_is_odd;
    reg  [2:0] slot_1_place;
    reg  [2:0] slot_1_new_buffer;
    reg  slot_2_is_valid;
    reg  [2:0] slot_2_age;
    reg  slot_2_ends_chain;
    reg  slot_2_is_odd;
    reg  [2:0] slot_2_place;
    reg  [2:0] slot_2_new_buffer;
    reg  slot_3_is_valid;
    reg  [2:0] slot_3_age;
    reg  slot_3_ends_chain;
    reg  slot_3_is_odd;
    reg  [2:0] slot_3_place;
    reg  [2:0] slot_3_new_buffer;
    reg  slot_4_is_valid;
    reg  [2:0] slot_4_age;
    reg  slot_4_ends_chain;
    reg  slot_4_is_odd;
    reg  [2:0] slot_4_place;
    reg  [2:0] slot_4_new_buffer;
    reg  slot_5_is_valid;
    reg  [2:0] slot_5_age;
    reg  slot_5_ends_chain;
    reg  slot_5_is_odd;
    reg  [2:0] slot_5_place;
    reg  [2:0] slot_5_new_buffer;
    wire check_2_is_odd;
    wire [2:0] check_2_place;
    reg  slot_6_is_valid;
    reg  [2:0] slot_6_age;
    reg  slot_6_ends_chain;
    reg  slot_6_is_odd;
    reg  [2:0] slot_6_place;
    reg  [2:0] slot_6_new_buffer;
    reg  slot_7_is_valid;
    reg  [2:0] slot_7_age;
    reg  slot_7_ends_chain;
    reg  slot_7_is_odd;
    reg  [2:0] slot_7_place;
    reg  [2:0] slot_7_new_buffer;
    reg  slot_8_is_valid;
    reg  [2:0] slot_8_age;
    reg  slot_8_ends_chain;
    reg  slot_8_is_odd;
    reg  [2:0] slot_8_place;
    reg  [2:0] slot_8_new_buffer;
    reg  slot_9_is_valid;
    reg  [2:0] slot_9_age;
    reg  slot_9_ends_chain;
    reg  slot_9_is_odd;
    reg  [2:0] slot_9_place;
    reg  [2:0] slot_9_new_buffer;
    reg  slot_10_is_valid;
    reg  [2:0] slot_10_age;
    reg  slot_10_ends_chain;
    reg  slot_10_is_odd;
    reg  [2:0] slot_10_place;
    reg  [2:0] slot_10_new_buffer;
    reg  [1:0] core_0_spare_buffer;
    reg  [1:0] check_0_backward_buffer;
    wire check_0_is_live;
    wire check_0_is_first;
    reg  [1:0] check_1_backward_buffer;
    wire check_1_is_live;
    wire check_1_is_first;
    reg  [1:0] check_2_backward_buffer;
    wire check_2_is_live;
    wire check_2_is_first;

    always @(posedge clk)
        if (rst) older_place <= 3'd0;
        else if (launch) older_place <= older_place + 3'd1;
    always @(posedge clk)
        if (rst) clock_in_slot <= 3'd4;
        else clock_in_slot <= clock_in_slot + 3'd1;
    always @(posedge clk)
        if (rst) ends_slot <= 1'b0;
        else ends_slot <= clock_in_slot == 3'd6;
    always @(posedge clk)
        if (rst) slot <= 2'd2;
        else if (ends_slot) slot <= slot + 2'd1;
    assign ends_round = ends_slot & (slot == 2'd3);
    always @(posedge clk)
        if (rst) forward_buffer <= 3'd0;
        else if (ends_slot) forward_buffer <= forward_buffer + 3'd1;
    always @(posedge clk)
        if (rst) slot_0_is_valid <= 1'b0;
        else if (ends_slot) slot_0_is_valid <= launch;
    always @(posedge clk)
        if (rst) slot_0_age <= 3'd0;
        else if (ends_slot) slot_0_age <= launch_age;
    always @(posedge clk)
        if (rst) slot_0_ends_chain <= 1'b0;
        else if (ends_slot) slot_0_ends_chain <= launch_ends_chain;
    always @(posedge clk)
        if (rst) slot_0_is_odd <= 1'b0;
        else if (ends_slot) slot_0_is_odd <= launch_is_odd;
    always @(posedge clk)
        if (rst) slot_0_place <= 3'd0;
        else if (ends_slot) slot_0_place <= older_place;
    always @(posedge clk)
        if (rst) slot_0_new_buffer <= 2'd0;
        else if (ends_slot) slot_0_new_buffer <= launch_buffer;
    assign check_1_is_odd = ~slot_0_is_odd;
    assign check_1_place = (slot_0_place == 3'd0) ? 3'd7 : (slot_0_place - 3'd1);
    always @(posedge clk)
        if (rst) slot_1_is_valid <= 1'b0;
        else if (ends_slot) slot_1_is_valid <= slot_0_is_valid;
    always @(posedge clk)
        if (rst) slot_1_age <= 3'd0;
        else if (ends_slot) slot_1_age <= slot_0_age;
    always @(posedge clk)
        if (rst) slot_1_ends_chain <= 1'b0;
        else if (ends_slot) slot_1_ends_chain <= slot_0_ends_chain;
    always @(posedge clk)
        if (rst) slot_1_is_odd <= 1'b0;
        else if (ends_slot) slot_1_is_odd <= check_1_is_odd;
    always @(posedge clk)
        if (rst) slot_1_place <= 3'd0;
        else if (ends_slot) slot_1_place <= check_1_place;
    always @(posedge clk)
        if (rst) slot_1_new_buffer <= 3'd0;
        else if (ends_slot) slot_1_new_buffer <= forward_buffer;
    always @(posedge clk)
        if (rst) slot_2_is_valid <= 1'b0;
        else if (ends_slot) slot_2_is_valid <= slot_1_is_valid;
    always @(posedge clk)
        if (rst) slot_2_age <= 3'd0;
        else if (ends_slot) slot_2_age <= slot_1_age;
    always @(posedge clk)
        if (rst) slot_2_ends_chain <= 1'b0;
        else if (ends_slot) slot_2_ends_chain <= slot_1_ends_chain;
    always @(posedge clk)
        if (rst) slot_2_is_odd <= 1'b0;
        else if (ends_slot) slot_2_is_odd <= slot_1_is_odd;
    always @(posedge clk)
        if (rst) slot_2_place <= 3'd0;
        else if (ends_slot) slot_2_place <= slot_1_place;
    always @(posedge clk)
        if (rst) slot_2_new_buffer <= 3'd0;
        else if (ends_slot) slot_2_new_buffer <= slot_1_new_buffer;
    always @(posedge clk)
        if (rst) slot_3_is_valid <= 1'b0;
        else if (ends_slot) slot_3_is_valid <= slot_2_is_valid;
    always @(posedge clk)
        if (rst) slot_3_age <= 3'd0;
        else if (ends_slot) slot_3_age <= slot_2_age;
    always @(posedge clk)
        if (rst) slot_3_ends_chain <= 1'b0;
        else if (ends_slot) slot_3_ends_chain <= slot_2_ends_chain;
    always @(posedge clk)
        if (rst) slot_3_is_odd <= 1'b0;
        else if (ends_slot) slot_3_is_odd <= slot_2_is_odd;
    always @(posedge clk)
        if (rst) slot_3_place <= 3'd0;
        else if (ends_slot) slot_3_place <= slot_2_place;
    always @(posedge clk)
        if (rst) slot_3_new_buffer <= 3'd0;
        else if (ends_slot) slot_3_new_buffer <= slot_2_new_buffer;
    always @(posedge clk)
        if (rst) slot_4_is_valid <= 1'b0;
        else if (ends_slot) slot_4_is_valid <= slot_3_is_valid;
    always @(posedge clk)
        if (rst) slot_4_age <= 3'd0;
        else if (ends_slot) slot_4_age <= slot_3_age;
    always @(posedge clk)
        if (rst) slot_4_ends_chain <= 1'b0;
        else if (ends_slot) slot_4_ends_chain <= slot_3_ends_chain;
    always @(posedge clk)
        if (rst) slot_4_is_odd <= 1'b0;
        else if (ends_slot) slot_4_is_odd <= slot_3_is_odd;
    always @(posedge clk)
        if (rst) slot_4_place <= 3'd0;
        else if (ends_slot) slot_4_place <= slot_3_place;
    always @(posedge clk)
        if (rst) slot_4_new_buffer <= 3'd0;
        else if (ends_slot) slot_4_new_buffer <= slot_3_new_buffer;
    always @(posedge clk)
        if (rst) slot_5_is_valid <= 1'b0;
        else if (ends_slot) slot_5_is_valid <= slot_4_is_valid;
    always @(posedge clk)
        if (rst) slot_5_age <= 3'd0;
        else if (ends_slot) slot_5_age <= slot_4_age;
    always @(posedge clk)
        if (rst) slot_5_ends_chain <= 1'b0;
        else if (ends_slot) slot_5_ends_chain <= slot_4_ends_chain;
    always @(posedge clk)
        if (rst) slot_5_is_odd <= 1'b0;
        else if (ends_slot) slot_5_is_odd <= slot_4_is_odd;
    always @(posedge clk)
        if (rst) slot_5_place <= 3'd0;
        else if (ends_slot) slot_5_place <= slot_4_place;
    always @(posedge clk)
        if (rst) slot_5_new_buffer <= 3'd0;
        else if (ends_slot) slot_5_new_buffer <= slot_4_new_buffer;
    assign check_2_is_odd = ~slot_5_is_odd;
    assign check_2_place = (slot_5_place == 3'd0) ? 3'd7 : (slot_5_place - 3'd1);
    always @(posedge clk)
        if (rst) slot_6_is_valid <= 1'b0;
        else if (ends_slot) slot_6_is_valid <= slot_5_is_valid;
    always @(posedge clk)
        if (rst) slot_6_age <= 3'd0;
        else if (ends_slot) slot_6_age <= slot_5_age;
    always @(posedge clk)
        if (rst) slot_6_ends_chain <= 1'b0;
        else if (ends_slot) slot_6_ends_chain <= slot_5_ends_chain;
    always @(posedge clk)
        if (rst) slot_6_is_odd <= 1'b0;
        else if (ends_slot) slot_6_is_odd <= check_2_is_odd;
    always @(posedge clk)
        if (rst) slot_6_place <= 3'd0;
        else if (ends_slot) slot_6_place <= check_2_place;
    always @(posedge clk)
        if (rst) slot_6_new_buffer <= 3'd0;
        else if (ends_slot) slot_6_new_buffer <= forward_buffer;
    always @(posedge clk)
        if (rst) slot_7_is_valid <= 1'b0;
        else if (ends_slot) slot_7_is_valid <= slot_6_is_valid;
    always @(posedge clk)
        if (rst) slot_7_age <= 3'd0;
        else if (ends_slot) slot_7_age <= slot_6_age;
    always @(posedge clk)
        if (rst) slot_7_ends_chain <= 1'b0;
        else if (ends_slot) slot_7_ends_chain <= slot_6_ends_chain;
    always @(posedge clk)
        if (rst) slot_7_is_odd <= 1'b0;
        else if (ends_slot) slot_7_is_odd <= slot_6_is_odd;
    always @(posedge clk)
        if (rst) slot_7_place <= 3'd0;
        else if (ends_slot) slot_7_place <= slot_6_place;
    always @(posedge clk)
        if (rst) slot_7_new_buffer <= 3'd0;
        else if (ends_slot) slot_7_new_buffer <= slot_6_new_buffer;
    always @(posedge clk)
        if (rst) slot_8_is_valid <= 1'b0;
        else if (ends_slot) slot_8_is_valid <= slot_7_is_valid;
    always @(posedge clk)
        if (rst) slot_8_age <= 3'd0;
        else if (ends_slot) slot_8_age <= slot_7_age;
    always @(posedge clk)
        if (rst) slot_8_ends_chain <= 1'b0;
        else if (ends_slot) slot_8_ends_chain <= slot_7_ends_chain;
    always @(posedge clk)
        if (rst) slot_8_is_odd <= 1'b0;
        else if (ends_slot) slot_8_is_odd <= slot_7_is_odd;
    always @(posedge clk)
        if (rst) slot_8_place <= 3'd0;
        else if (ends_slot) slot_8_place <= slot_7_place;
    always @(posedge clk)
        if (rst) slot_8_new_buffer <= 3'd0;
        else if (ends_slot) slot_8_new_buffer <= slot_7_new_buffer;
    always @(posedge clk)
        if (rst) slot_9_is_valid <= 1'b0;
        else if (ends_slot) slot_9_is_valid <= slot_8_is_valid;
    always @(posedge clk)
        if (rst) slot_9_age <= 3'd0;
        else if (ends_slot) slot_9_age <= slot_8_age;
    always @(posedge clk)
        if (rst) slot_9_ends_chain <= 1'b0;
        else if (ends_slot) slot_9_ends_chain <= slot_8_ends_chain;
    always @(posedge clk)
        if (rst) slot_9_is_odd <= 1'b0;
        else if (ends_slot) slot_9_is_odd <= slot_8_is_odd;
    always @(posedge clk)
        if (rst) slot_9_place <= 3'd0;
        else if (ends_slot) slot_9_place <= slot_8_place;
    always @(posedge clk)
        if (rst) slot_9_new_buffer <= 3'd0;
        else if (ends_slot) slot_9_new_buffer <= slot_8_new_buffer;
    always @(posedge clk)
        if (rst) slot_10_is_valid <= 1'b0;
        else if (ends_slot) slot_10_is_valid <= slot_9_is_valid;
    always @(posedge clk)
        if (rst) slot_10_age <= 3'd0;
        else if (ends_slot) slot_10_age <= slot_9_age;
    always @(posedge clk)
        if (rst) slot_10_ends_chain <= 1'b0;
        else if (ends_slot) slot_10_ends_chain <= slot_9_ends_chain;
    always @(posedge clk)
        if (rst) slot_10_is_odd <= 1'b0;
        else if (ends_slot) slot_10_is_odd <= slot_9_is_odd;
    always @(posedge clk)
        if (rst) slot_10_place <= 3'd0;
        else if (ends_slot) slot_10_place <= slot_9_place;
    always @(posedge clk)
        if (rst) slot_10_new_buffer <= 3'd0;
        else if (ends_slot) slot_10_new_buffer <= slot_9_new_buffer;
    always @(posedge clk)
        if (rst) row <= 3'd0;
        else row <= clock_in_slot;
    always @(posedge clk)
        if (rst) check_0_backward_buffer <= 2'd0;
        else if (ends_slot & slot_0_is_valid) check_0_backward_buffer <= core_0_spare_buffer;
    assign check_0_is_live = ~(slot_0_age < 3'd1);
    assign check_0_is_first = slot_0_age == 3'd1;
    always @(posedge clk)
        if (rst) check_1_backward_buffer <= 2'd1;
        else if (ends_slot & slot_5_is_valid) check_1_backward_buffer <= core_0_spare_buffer;
    assign check_1_is_live = ~(slot_5_age < 3'd2);
    assign check_1_is_first = slot_5_age == 3'd2;
    always @(posedge clk)
        if (rst) check_2_backward_buffer <= 2'd2;
        else if (ends_slot & slot_10_is_valid) check_2_backward_buffer <= core_0_spare_buffer;
    assign check_2_is_live = ~(slot_10_age < 3'd3);
    assign check_2_is_first = slot_10_age == 3'd3;
    always @(posedge clk)
        if (rst) core_0_spare_buffer <= 2'd3;
        else if (ends_slot & (slot_0_is_valid | slot_5_is_valid | slot_10_is_valid)) core_0_spare_buffer <=
            (slot_0_is_valid ? check_0_backward_buffer : 2'd0) | (slot_5_is_valid ? check_1_backward_buffer : 2'd0) |
            (slot_10_is_valid ? check_2_backward_buffer : 2'd0);
    always @(posedge clk)
        if (rst) job_0 <= 22'd0;
        else job_0 <= (slot_0_is_valid ? {core_0_spare_buffer, check_0_backward_buffer, forward_buffer, 1'b0,
            slot_0_new_buffer, slot_0_place, 2'd0, slot_0_ends_chain, slot_0_is_odd, 2'd1, check_0_is_first,
            check_0_is_live, 1'b1} : 22'd0) | (slot_5_is_valid ? {core_0_spare_buffer, check_1_backward_buffer,
            forward_buffer, slot_5_new_buffer, slot_5_place, 2'd1, slot_5_ends_chain, slot_5_is_odd, 2'd0,
            check_1_is_first, check_1_is_live, 1'b1} : 22'd0) | (slot_10_is_valid ? {core_0_spare_buffer,
            check_2_backward_buffer, forward_buffer, slot_10_new_buffer, slot_10_place, 2'd2, slot_10_ends_chain,
            slot_10_is_odd, 2'd2, check_2_is_first, check_2_is_live, 1'b1} : 22'd0);
endmodule

`default_nettype wire
