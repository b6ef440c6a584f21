// Staircase window decoder. One beat is one row, and a block is 8 rows.
// It drops the 2 blocks of tail before tlast, and starts a new chain.
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_decoder (
    input  wire        clk,            // The one clock. Everything is on its rising edge.
    input  wire        rst,            // Synchronous reset, active high. One clock is enough.
    input  wire [31:0] s_axis_tdata,   // A row of two's-complement LLRs, j at [j*4 +: 4]. Positive means 0.
    input  wire        s_axis_tvalid,  // A beat is on offer.
    input  wire        s_axis_tlast,   // It is the last beat of a chain, tail and all.
    input  wire        m_axis_tready,  // The sink takes the beat on offer.
    output wire        s_axis_tready,  // The decoder takes the beat on offer.
    output wire [7:0]  m_axis_tdata,   // A row of information bits, bit j at [j].
    output wire        m_axis_tvalid,  // A beat is on offer.
    output wire        m_axis_tlast,   // It is the last beat of a chain's data.
    output wire        chain_error     // One clock: a chain ended inside a block, or was shorter than a tail.
);
    // Cut the input into blocks. The encoder has added the tail, so this framer adds none.
    wire       framer_ready;
    wire       framer_advance;
    wire [2:0] framer_beat;
    wire       framer_is_padding;
    wire       framer_is_odd;
    wire       framer_ends_block;
    wire       framer_ends_chain;
    wire       admission_is_open;
    example_framer #(.PENULTIMATE_BEAT(3'd6), .TAIL_BLOCKS(5'd0)) u_framer (
        .clk(clk),
        .rst(rst),
        .valid(s_axis_tvalid),
        .last(s_axis_tlast),
        .is_open(admission_is_open),
        .ready(framer_ready),
        .advance(framer_advance),
        .beat(framer_beat),
        .is_padding(framer_is_padding),
        .is_odd(framer_is_odd),
        .ends_block(framer_ends_block),
        .ends_chain(framer_ends_chain)
    );

    // An incoming beat, on its way to the window memories.
    wire [31:0] intake_llrs;
    example_intake u_intake (
        .clk(clk),
        .twos_complement(s_axis_tdata),
        .is_padding(framer_is_padding),
        .llrs(intake_llrs)
    );

    // Its addresses keep pace with it. A chain's first check reads place 0 of the rings.
    wire [2:0] place_count;
    reg  [1:0] channel_write_enable;  // A delay line: 2 steps of 1 bit, the oldest highest.
    reg  [5:0] channel_write_buffer;  // A delay line: 2 steps of 3 bits, the oldest highest.
    reg  [5:0] channel_write_beat;    // A delay line: 2 steps of 3 bits, the oldest highest.
    example_counter_3bit #(.START(3'd0), .LAST(3'd7)) u_place (
        .clk(clk),
        .rst(rst),
        .step(framer_ends_block),
        .count(place_count)
    );
    always @(posedge clk) begin
        channel_write_enable <= {channel_write_enable[0], framer_advance};
        channel_write_buffer <= {channel_write_buffer[2:0], place_count};
        channel_write_beat <= {channel_write_beat[2:0], framer_beat};
        if (rst) channel_write_enable <= 2'd0;
    end

    // Launch a window for each block, once it is stored and its output has room.
    wire       schedule_job_0_check_is_live;
    wire       schedule_job_0_check_older_is_known;
    wire       schedule_job_0_check_is_newest;
    wire       schedule_job_0_check_is_oldest;
    wire       schedule_job_0_check_ends_chain;
    wire [1:0] schedule_job_0_check_stage;
    wire       schedule_job_0_memory_is_valid;
    wire       schedule_job_0_memory_is_newest;
    wire       schedule_job_0_memory_is_oldest;
    wire [2:0] schedule_job_0_memory_place;
    wire [2:0] schedule_job_0_memory_new_buffer;
    wire [2:0] schedule_job_0_memory_forward_buffer;
    wire [1:0] schedule_job_0_memory_backward_read_buffer;
    wire [1:0] schedule_job_0_memory_backward_write_buffer;
    wire [2:0] schedule_beat;
    wire       schedule_ends_round;
    reg  [1:0] is_stored;  // A delay line: 2 steps of 1 bit, the oldest highest.
    wire [1:0] admission_entry_buffer;
    wire       admission_chain_error;
    wire       admission_launch;
    wire [2:0] admission_launch_age;
    wire       admission_launch_is_odd;
    wire       admission_launch_ends_chain;
    wire [1:0] admission_launch_buffer;
    wire       admission_reserve;
    wire       output_queue_has_room;
    example_schedule u_schedule (
        .clk(clk),
        .rst(rst),
        .launch(admission_launch),
        .launch_age(admission_launch_age),
        .launch_ends_chain(admission_launch_ends_chain),
        .launch_buffer(admission_launch_buffer),
        .job_0_check_is_live(schedule_job_0_check_is_live),
        .job_0_check_older_is_known(schedule_job_0_check_older_is_known),
        .job_0_check_is_newest(schedule_job_0_check_is_newest),
        .job_0_check_is_oldest(schedule_job_0_check_is_oldest),
        .job_0_check_ends_chain(schedule_job_0_check_ends_chain),
        .job_0_check_stage(schedule_job_0_check_stage),
        .job_0_memory_is_valid(schedule_job_0_memory_is_valid),
        .job_0_memory_is_newest(schedule_job_0_memory_is_newest),
        .job_0_memory_is_oldest(schedule_job_0_memory_is_oldest),
        .job_0_memory_place(schedule_job_0_memory_place),
        .job_0_memory_new_buffer(schedule_job_0_memory_new_buffer),
        .job_0_memory_forward_buffer(schedule_job_0_memory_forward_buffer),
        .job_0_memory_backward_read_buffer(schedule_job_0_memory_backward_read_buffer),
        .job_0_memory_backward_write_buffer(schedule_job_0_memory_backward_write_buffer),
        .beat(schedule_beat),
        .ends_round(schedule_ends_round)
    );
    example_admission #(.WINDOW(3'd3), .SHORTEST_CHAIN(3'd2)) u_admission (
        .clk(clk),
        .rst(rst),
        .is_padding(framer_is_padding),
        .is_odd(framer_is_odd),
        .ends_block(framer_ends_block),
        .ends_chain(framer_ends_chain),
        .is_stored(is_stored[1]),
        .ends_round(schedule_ends_round),
        .has_room(output_queue_has_room),
        .is_open(admission_is_open),
        .entry_buffer(admission_entry_buffer),
        .chain_error(admission_chain_error),
        .launch(admission_launch),
        .launch_age(admission_launch_age),
        .launch_is_odd(admission_launch_is_odd),
        .launch_ends_chain(admission_launch_ends_chain),
        .launch_buffer(admission_launch_buffer),
        .reserve(admission_reserve)
    );
    always @(posedge clk) begin
        is_stored <= {is_stored[0], framer_ends_block};
        if (rst) is_stored <= 2'd0;
    end

    // Core 0, which runs the checks [0, 1, 2] of each window.
    wire [31:0] window_memory_0_channel;
    wire [31:0] window_memory_0_of_newer;
    wire [31:0] window_memory_0_of_older;
    wire [5:0]  check_0_decided_data;
    wire        check_0_is_final;
    wire        check_0_ends_chain;
    wire [31:0] check_0_backward;
    wire [31:0] check_0_sent_forward;
    example_window_memory u_window_memory_0 (
        .clk(clk),
        .rst(rst),
        .beat(schedule_beat),
        .job_is_valid(schedule_job_0_memory_is_valid),
        .job_is_newest(schedule_job_0_memory_is_newest),
        .job_is_oldest(schedule_job_0_memory_is_oldest),
        .job_place(schedule_job_0_memory_place),
        .job_new_buffer(schedule_job_0_memory_new_buffer),
        .job_forward_buffer(schedule_job_0_memory_forward_buffer),
        .job_backward_read_buffer(schedule_job_0_memory_backward_read_buffer),
        .job_backward_write_buffer(schedule_job_0_memory_backward_write_buffer),
        .channel_write_enable(channel_write_enable[1]),
        .channel_write_buffer(channel_write_buffer[5:3]),
        .channel_write_beat(channel_write_beat[5:3]),
        .channel_write_data(intake_llrs),
        .backward(check_0_backward),
        .sender_is_valid(schedule_job_0_memory_is_valid),
        .sender_is_newest(schedule_job_0_memory_is_newest),
        .sender_is_oldest(schedule_job_0_memory_is_oldest),
        .sender_place(schedule_job_0_memory_place),
        .sender_new_buffer(schedule_job_0_memory_new_buffer),
        .sender_forward_buffer(schedule_job_0_memory_forward_buffer),
        .sender_backward_read_buffer(schedule_job_0_memory_backward_read_buffer),
        .sender_backward_write_buffer(schedule_job_0_memory_backward_write_buffer),
        .sent_forward(check_0_sent_forward),
        .channel(window_memory_0_channel),
        .of_newer(window_memory_0_of_newer),
        .of_older(window_memory_0_of_older)
    );
    example_check u_check_0 (
        .clk(clk),
        .rst(rst),
        .beat(schedule_beat),
        .job_is_live(schedule_job_0_check_is_live),
        .job_older_is_known(schedule_job_0_check_older_is_known),
        .job_is_newest(schedule_job_0_check_is_newest),
        .job_is_oldest(schedule_job_0_check_is_oldest),
        .job_ends_chain(schedule_job_0_check_ends_chain),
        .job_stage(schedule_job_0_check_stage),
        .read_channel(window_memory_0_channel),
        .read_of_newer(window_memory_0_of_newer),
        .read_of_older(window_memory_0_of_older),
        .decided_data(check_0_decided_data),
        .is_final(check_0_is_final),
        .ends_chain(check_0_ends_chain),
        .backward(check_0_backward),
        .sent_forward(check_0_sent_forward)
    );

    // The decisions of each window's last check are the output.
    wire [5:0] output_queue_head_data;
    wire       output_queue_head_last;
    wire       output_queue_valid;
    example_output_queue_32x6 u_output_queue (
        .clk(clk),
        .rst(rst),
        .reserve(admission_reserve),
        .write(check_0_is_final),
        .written_data(check_0_decided_data),
        .written_last(check_0_ends_chain),
        .ready(m_axis_tready),
        .head_data(output_queue_head_data),
        .head_last(output_queue_head_last),
        .valid(output_queue_valid),
        .has_room(output_queue_has_room)
    );

    // The outputs.
    assign s_axis_tready = framer_ready;
    assign m_axis_tdata = {2'd0, output_queue_head_data};
    assign m_axis_tvalid = output_queue_valid;
    assign m_axis_tlast = output_queue_head_last;
    assign chain_error = admission_chain_error;

    // The bits that nothing reads, listed for lint. This makes no logic.
    wire unused = &{1'b0, admission_launch_is_odd, admission_entry_buffer};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
