// The timetable. A round is 4 slots of 8 clocks, and launches at most one window.
// Its checks run [0, 5, 10] slots after the launch; check i is on core i mod 1.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_schedule (
    input  wire       clk,                                 // The one clock. Everything is on its rising edge.
    input  wire       rst,                                 // Synchronous reset, active high. One clock is enough.
    input  wire       launch,                              // A window starts. This may be only at the end of a round.
    input  wire [2:0] launch_age,                          // The number of its newest block in the chain, up to W + 1.
    input  wire       launch_ends_chain,                   // That block is the last of its chain.
    input  wire [1:0] launch_buffer,                       // Its buffer in the entry memory.

    // The job, for its core's datapath.
    output reg        job_0_check_is_live,                 // The check's blocks exist. Early in a chain the older checks run on nothing.
    output reg        job_0_check_older_is_known,          // The older block is block 0: all zeros, and never sent.
    output reg        job_0_check_is_newest,               // It is the window's first check.
    output reg        job_0_check_is_oldest,               // It is the window's last check.
    output reg        job_0_check_ends_chain,              // The window is its chain's last.
    output reg  [1:0] job_0_check_stage,                   // The check's number in its window, from 0.

    // The job, for the window memories.
    output reg        job_0_memory_is_valid,               // There is a job in this slot.
    output reg        job_0_memory_is_newest,              // It is the window's first check.
    output reg        job_0_memory_is_oldest,              // It is the window's last check.
    output reg  [2:0] job_0_memory_place,                  // The place in the rings of the block whose C is read.
    output reg  [2:0] job_0_memory_new_buffer,             // The entry or forward buffer that holds the newer block.
    output reg  [2:0] job_0_memory_forward_buffer,         // The forward buffer that takes the older block, for the next check.
    output reg  [1:0] job_0_memory_backward_read_buffer,   // The backward buffer that holds the older block's B.
    output reg  [1:0] job_0_memory_backward_write_buffer,  // The backward buffer that takes the newer block's B.

    output wire [2:0] beat,                                // The beat that the jobs are at. Jobs change when it wraps to 0.
    output wire       ends_round                           // The last clock of a round.
);
    // Slots and rounds. The first round ends just as a block that came straight after reset is stored.
    wire       timer_ends_slot;
    wire [2:0] timer_beat;
    wire [1:0] slot_count;
    wire       is_end_of_round;
    example_slot_timer #(.FIRST_CLOCK(3'd4), .STARTS_AT_END(1'b0), .PENULTIMATE_CLOCK(3'd6)) u_timer (
        .clk(clk),
        .rst(rst),
        .ends_slot(timer_ends_slot),
        .beat(timer_beat)
    );
    example_counter_2bit #(.START(2'd2), .LAST(2'd3)) u_slot (
        .clk(clk),
        .rst(rst),
        .step(timer_ends_slot),
        .count(slot_count)
    );
    assign is_end_of_round = timer_ends_slot & (slot_count == 2'd3);

    // Each slot writes to the next forward buffer, and each window starts one place further round the rings.
    wire [2:0] forward_buffer_count;
    wire [2:0] first_place_count;
    example_counter_3bit #(.START(3'd0), .LAST(3'd7)) u_forward_buffer (
        .clk(clk),
        .rst(rst),
        .step(timer_ends_slot),
        .count(forward_buffer_count)
    );
    example_counter_3bit #(.START(3'd0), .LAST(3'd7)) u_first_place (
        .clk(clk),
        .rst(rst),
        .step(launch),
        .count(first_place_count)
    );

    // A window's token on its way to check 0, which runs in slot 0.
    reg        slot_0_is_valid;
    reg  [2:0] slot_0_age;
    reg        slot_0_ends_chain;
    reg  [2:0] slot_0_place;
    reg  [1:0] slot_0_new_buffer;
    always @(posedge clk) begin
        if (timer_ends_slot) begin
            slot_0_is_valid <= launch;
            slot_0_age <= launch_age;
            slot_0_ends_chain <= launch_ends_chain;
            slot_0_place <= first_place_count;
            slot_0_new_buffer <= launch_buffer;
        end
        if (rst) begin
            slot_0_is_valid <= 1'b0;
            slot_0_age <= 3'd0;
            slot_0_ends_chain <= 1'b0;
            slot_0_place <= 3'd0;
            slot_0_new_buffer <= 2'd0;
        end
    end

    // A window's token on its way to check 1, which runs in slot 5.
    wire [2:0] check_1_place;
    reg        slot_1_is_valid;
    reg  [2:0] slot_1_age;
    reg        slot_1_ends_chain;
    reg  [2:0] slot_1_place;
    reg  [2:0] slot_1_new_buffer;
    reg        slot_2_is_valid;
    reg  [2:0] slot_2_age;
    reg        slot_2_ends_chain;
    reg  [2:0] slot_2_place;
    reg  [2:0] slot_2_new_buffer;
    reg        slot_3_is_valid;
    reg  [2:0] slot_3_age;
    reg        slot_3_ends_chain;
    reg  [2:0] slot_3_place;
    reg  [2:0] slot_3_new_buffer;
    reg        slot_4_is_valid;
    reg  [2:0] slot_4_age;
    reg        slot_4_ends_chain;
    reg  [2:0] slot_4_place;
    reg  [2:0] slot_4_new_buffer;
    reg        slot_5_is_valid;
    reg  [2:0] slot_5_age;
    reg        slot_5_ends_chain;
    reg  [2:0] slot_5_place;
    reg  [2:0] slot_5_new_buffer;
    assign check_1_place = (slot_0_place == 3'd0) ? 3'd7 : (slot_0_place - 3'd1);
    always @(posedge clk) begin
        if (timer_ends_slot) begin
            slot_1_is_valid <= slot_0_is_valid;
            slot_1_age <= slot_0_age;
            slot_1_ends_chain <= slot_0_ends_chain;
            slot_1_place <= check_1_place;
            slot_1_new_buffer <= forward_buffer_count;
            slot_2_is_valid <= slot_1_is_valid;
            slot_2_age <= slot_1_age;
            slot_2_ends_chain <= slot_1_ends_chain;
            slot_2_place <= slot_1_place;
            slot_2_new_buffer <= slot_1_new_buffer;
            slot_3_is_valid <= slot_2_is_valid;
            slot_3_age <= slot_2_age;
            slot_3_ends_chain <= slot_2_ends_chain;
            slot_3_place <= slot_2_place;
            slot_3_new_buffer <= slot_2_new_buffer;
            slot_4_is_valid <= slot_3_is_valid;
            slot_4_age <= slot_3_age;
            slot_4_ends_chain <= slot_3_ends_chain;
            slot_4_place <= slot_3_place;
            slot_4_new_buffer <= slot_3_new_buffer;
            slot_5_is_valid <= slot_4_is_valid;
            slot_5_age <= slot_4_age;
            slot_5_ends_chain <= slot_4_ends_chain;
            slot_5_place <= slot_4_place;
            slot_5_new_buffer <= slot_4_new_buffer;
        end
        if (rst) begin
            slot_1_is_valid <= 1'b0;
            slot_1_age <= 3'd0;
            slot_1_ends_chain <= 1'b0;
            slot_1_place <= 3'd0;
            slot_1_new_buffer <= 3'd0;
            slot_2_is_valid <= 1'b0;
            slot_2_age <= 3'd0;
            slot_2_ends_chain <= 1'b0;
            slot_2_place <= 3'd0;
            slot_2_new_buffer <= 3'd0;
            slot_3_is_valid <= 1'b0;
            slot_3_age <= 3'd0;
            slot_3_ends_chain <= 1'b0;
            slot_3_place <= 3'd0;
            slot_3_new_buffer <= 3'd0;
            slot_4_is_valid <= 1'b0;
            slot_4_age <= 3'd0;
            slot_4_ends_chain <= 1'b0;
            slot_4_place <= 3'd0;
            slot_4_new_buffer <= 3'd0;
            slot_5_is_valid <= 1'b0;
            slot_5_age <= 3'd0;
            slot_5_ends_chain <= 1'b0;
            slot_5_place <= 3'd0;
            slot_5_new_buffer <= 3'd0;
        end
    end

    // A window's token on its way to check 2, which runs in slot 10.
    wire [2:0] check_2_place;
    reg        slot_6_is_valid;
    reg  [2:0] slot_6_age;
    reg        slot_6_ends_chain;
    reg  [2:0] slot_6_place;
    reg  [2:0] slot_6_new_buffer;
    reg        slot_7_is_valid;
    reg  [2:0] slot_7_age;
    reg        slot_7_ends_chain;
    reg  [2:0] slot_7_place;
    reg  [2:0] slot_7_new_buffer;
    reg        slot_8_is_valid;
    reg  [2:0] slot_8_age;
    reg        slot_8_ends_chain;
    reg  [2:0] slot_8_place;
    reg  [2:0] slot_8_new_buffer;
    reg        slot_9_is_valid;
    reg  [2:0] slot_9_age;
    reg        slot_9_ends_chain;
    reg  [2:0] slot_9_place;
    reg  [2:0] slot_9_new_buffer;
    reg        slot_10_is_valid;
    reg  [2:0] slot_10_age;
    reg        slot_10_ends_chain;
    reg  [2:0] slot_10_place;
    reg  [2:0] slot_10_new_buffer;
    assign check_2_place = (slot_5_place == 3'd0) ? 3'd7 : (slot_5_place - 3'd1);
    always @(posedge clk) begin
        if (timer_ends_slot) begin
            slot_6_is_valid <= slot_5_is_valid;
            slot_6_age <= slot_5_age;
            slot_6_ends_chain <= slot_5_ends_chain;
            slot_6_place <= check_2_place;
            slot_6_new_buffer <= forward_buffer_count;
            slot_7_is_valid <= slot_6_is_valid;
            slot_7_age <= slot_6_age;
            slot_7_ends_chain <= slot_6_ends_chain;
            slot_7_place <= slot_6_place;
            slot_7_new_buffer <= slot_6_new_buffer;
            slot_8_is_valid <= slot_7_is_valid;
            slot_8_age <= slot_7_age;
            slot_8_ends_chain <= slot_7_ends_chain;
            slot_8_place <= slot_7_place;
            slot_8_new_buffer <= slot_7_new_buffer;
            slot_9_is_valid <= slot_8_is_valid;
            slot_9_age <= slot_8_age;
            slot_9_ends_chain <= slot_8_ends_chain;
            slot_9_place <= slot_8_place;
            slot_9_new_buffer <= slot_8_new_buffer;
            slot_10_is_valid <= slot_9_is_valid;
            slot_10_age <= slot_9_age;
            slot_10_ends_chain <= slot_9_ends_chain;
            slot_10_place <= slot_9_place;
            slot_10_new_buffer <= slot_9_new_buffer;
        end
        if (rst) begin
            slot_6_is_valid <= 1'b0;
            slot_6_age <= 3'd0;
            slot_6_ends_chain <= 1'b0;
            slot_6_place <= 3'd0;
            slot_6_new_buffer <= 3'd0;
            slot_7_is_valid <= 1'b0;
            slot_7_age <= 3'd0;
            slot_7_ends_chain <= 1'b0;
            slot_7_place <= 3'd0;
            slot_7_new_buffer <= 3'd0;
            slot_8_is_valid <= 1'b0;
            slot_8_age <= 3'd0;
            slot_8_ends_chain <= 1'b0;
            slot_8_place <= 3'd0;
            slot_8_new_buffer <= 3'd0;
            slot_9_is_valid <= 1'b0;
            slot_9_age <= 3'd0;
            slot_9_ends_chain <= 1'b0;
            slot_9_place <= 3'd0;
            slot_9_new_buffer <= 3'd0;
            slot_10_is_valid <= 1'b0;
            slot_10_age <= 3'd0;
            slot_10_ends_chain <= 1'b0;
            slot_10_place <= 3'd0;
            slot_10_new_buffer <= 3'd0;
        end
    end

    // The backward buffers of core 0. A check reads the B that it wrote a window ago, writes to the spare buffer, and
    // swaps the two.
    reg  [1:0] check_0_backward_buffer;
    reg  [1:0] check_1_backward_buffer;
    reg  [1:0] check_2_backward_buffer;
    reg  [1:0] core_0_spare_buffer;
    always @(posedge clk) begin
        if (timer_ends_slot & slot_0_is_valid) check_0_backward_buffer <= core_0_spare_buffer;
        if (timer_ends_slot & slot_5_is_valid) check_1_backward_buffer <= core_0_spare_buffer;
        if (timer_ends_slot & slot_10_is_valid) check_2_backward_buffer <= core_0_spare_buffer;
        if (timer_ends_slot & (slot_0_is_valid | slot_5_is_valid | slot_10_is_valid)) begin
            core_0_spare_buffer <= (slot_0_is_valid ? check_0_backward_buffer : 2'd0) | (slot_5_is_valid ?
                check_1_backward_buffer : 2'd0) | (slot_10_is_valid ? check_2_backward_buffer : 2'd0);
        end
        if (rst) begin
            check_0_backward_buffer <= 2'd0;
            check_1_backward_buffer <= 2'd1;
            check_2_backward_buffer <= 2'd2;
            core_0_spare_buffer <= 2'd3;
        end
    end

    // The job of core 0: that of whichever of its checks has a token.
    wire check_0_is_live;
    wire check_0_older_is_known;
    wire check_1_is_live;
    wire check_1_older_is_known;
    wire check_2_is_live;
    wire check_2_older_is_known;
    assign check_0_is_live = slot_0_age >= 3'd1;
    assign check_0_older_is_known = slot_0_age == 3'd1;
    assign check_1_is_live = slot_5_age >= 3'd2;
    assign check_1_older_is_known = slot_5_age == 3'd2;
    assign check_2_is_live = slot_10_age >= 3'd3;
    assign check_2_older_is_known = slot_10_age == 3'd3;
    always @(posedge clk) begin
        job_0_check_is_live <= (slot_0_is_valid & check_0_is_live) | (slot_5_is_valid & check_1_is_live) |
            (slot_10_is_valid & check_2_is_live);
        job_0_check_older_is_known <= (slot_0_is_valid & check_0_older_is_known) | (slot_5_is_valid &
            check_1_older_is_known) | (slot_10_is_valid & check_2_older_is_known);
        job_0_check_is_newest <= slot_0_is_valid;
        job_0_check_is_oldest <= slot_10_is_valid;
        job_0_check_ends_chain <= (slot_0_is_valid & slot_0_ends_chain) | (slot_5_is_valid & slot_5_ends_chain) |
            (slot_10_is_valid & slot_10_ends_chain);
        job_0_check_stage <= (slot_5_is_valid ? 2'd1 : 2'd0) | (slot_10_is_valid ? 2'd2 : 2'd0);
        job_0_memory_is_valid <= slot_0_is_valid | slot_5_is_valid | slot_10_is_valid;
        job_0_memory_is_newest <= slot_0_is_valid;
        job_0_memory_is_oldest <= slot_10_is_valid;
        job_0_memory_place <= (slot_0_is_valid ? slot_0_place : 3'd0) | (slot_5_is_valid ? slot_5_place : 3'd0) |
            (slot_10_is_valid ? slot_10_place : 3'd0);
        job_0_memory_new_buffer <= (slot_0_is_valid ? {1'b0, slot_0_new_buffer} : 3'd0) | (slot_5_is_valid ?
            slot_5_new_buffer : 3'd0) | (slot_10_is_valid ? slot_10_new_buffer : 3'd0);
        job_0_memory_forward_buffer <= (slot_0_is_valid ? forward_buffer_count : 3'd0) | (slot_5_is_valid ?
            forward_buffer_count : 3'd0) | (slot_10_is_valid ? forward_buffer_count : 3'd0);
        job_0_memory_backward_read_buffer <= (slot_0_is_valid ? check_0_backward_buffer : 2'd0) | (slot_5_is_valid ?
            check_1_backward_buffer : 2'd0) | (slot_10_is_valid ? check_2_backward_buffer : 2'd0);
        job_0_memory_backward_write_buffer <= (slot_0_is_valid ? core_0_spare_buffer : 2'd0) | (slot_5_is_valid ?
            core_0_spare_buffer : 2'd0) | (slot_10_is_valid ? core_0_spare_buffer : 2'd0);
        if (rst) begin
            job_0_check_is_live <= 1'b0;
            job_0_check_older_is_known <= 1'b0;
            job_0_check_is_newest <= 1'b0;
            job_0_check_is_oldest <= 1'b0;
            job_0_check_ends_chain <= 1'b0;
            job_0_check_stage <= 2'd0;
            job_0_memory_is_valid <= 1'b0;
            job_0_memory_is_newest <= 1'b0;
            job_0_memory_is_oldest <= 1'b0;
            job_0_memory_place <= 3'd0;
            job_0_memory_new_buffer <= 3'd0;
            job_0_memory_forward_buffer <= 3'd0;
            job_0_memory_backward_read_buffer <= 2'd0;
            job_0_memory_backward_write_buffer <= 2'd0;
        end
    end

    // The outputs.
    assign beat = timer_beat;
    assign ends_round = is_end_of_round;
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
