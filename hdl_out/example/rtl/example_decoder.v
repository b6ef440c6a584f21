// Staircase window decoder. One beat is one row, and a block is 8 rows.
// It drops the 2 blocks of tail before tlast, and starts a new chain.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_decoder (
    input  wire clk,
    input  wire rst,
    input  wire [31:0] s_axis_tdata,  // a row of two's-complement LLRs, j at [j*4 +: 4]; positive means 0
    input  wire s_axis_tvalid,  // a row is on offer
    input  wire s_axis_tlast,  // it is the last row of a chain
    input  wire m_axis_tready,  // the sink takes the row on offer
    output wire s_axis_tready,  // the core takes the row on offer
    output wire [7:0] m_axis_tdata,  // a row of information bits, bit j at [j]
    output wire m_axis_tvalid,  // a row is on offer
    output wire m_axis_tlast,  // it is the last row of a chain
    output wire chain_error  // one clock: a chain ended inside a block, or was shorter than a tail
);
    wire is_open;
    wire ends_round;
    wire has_room;
    wire framer_is_padding;
    wire framer_in_ready;
    wire framer_advance;
    wire [2:0] framer_row;
    wire framer_ends_block;
    wire framer_ends_chain;
    wire [31:0] framer_data;
    wire admission_channel_write_enable;
    wire [2:0] admission_channel_write_buffer;
    wire [2:0] admission_channel_write_row;
    wire admission_channel_write_is_odd;
    wire admission_entry_write_enable;
    wire [1:0] admission_entry_write_buffer;
    wire [2:0] admission_entry_write_row;
    wire admission_entry_write_is_odd;
    wire admission_chain_error;
    wire admission_launch;
    wire admission_is_open;
    wire [2:0] admission_launch_age;
    wire admission_launch_is_odd;
    wire admission_launch_ends_chain;
    wire [1:0] admission_launch_buffer;
    wire admission_reserve;
    wire schedule_ends_round;
    wire [2:0] schedule_row;
    wire [21:0] schedule_job_0;
    wire [31:0] intake;
    wire [31:0] channel_0;
    wire [31:0] new_llrs_0;
    wire [31:0] from_older_0;
    wire [5:0] check_0_decisions;
    wire check_0_are_final;
    wire check_0_end_chain;
    wire [31:0] check_0_backward;
    // verilator lint_off UNUSEDSIGNAL
    wire [31:0] check_0_to_older;
    // verilator lint_on UNUSEDSIGNAL
    wire [31:0] check_0_forward;
    wire [31:0] window_memory_0_channel;
    wire [31:0] window_memory_0_new_llrs;
    wire [31:0] window_memory_0_from_older;
    wire output_queue_valid;
    wire output_queue_has_room;
    wire [5:0] output_queue_data;
    wire output_queue_last;

    example_framer_32 u_framer (
        .clk(clk),
        .rst(rst),
        .in_data(s_axis_tdata),
        .in_valid(s_axis_tvalid),
        .in_last(s_axis_tlast),
        .is_open(is_open),
        .is_padding(framer_is_padding),
        .in_ready(framer_in_ready),
        .advance(framer_advance),
        .row(framer_row),
        .ends_block(framer_ends_block),
        .ends_chain(framer_ends_chain),
        .data(framer_data)
    );
    example_admission u_admission (
        .clk(clk),
        .rst(rst),
        .advance(framer_advance),
        .row(framer_row),
        .is_padding(framer_is_padding),
        .ends_block(framer_ends_block),
        .ends_chain(framer_ends_chain),
        .ends_round(ends_round),
        .has_room(has_room),
        .channel_write_enable(admission_channel_write_enable),
        .channel_write_buffer(admission_channel_write_buffer),
        .channel_write_row(admission_channel_write_row),
        .channel_write_is_odd(admission_channel_write_is_odd),
        .entry_write_enable(admission_entry_write_enable),
        .entry_write_buffer(admission_entry_write_buffer),
        .entry_write_row(admission_entry_write_row),
        .entry_write_is_odd(admission_entry_write_is_odd),
        .chain_error(admission_chain_error),
        .launch(admission_launch),
        .is_open(admission_is_open),
        .launch_age(admission_launch_age),
        .launch_is_odd(admission_launch_is_odd),
        .launch_ends_chain(admission_launch_ends_chain),
        .launch_buffer(admission_launch_buffer),
        .reserve(admission_reserve)
    );
    example_schedule u_schedule (
        .clk(clk),
        .rst(rst),
        .launch(admission_launch),
        .launch_age(admission_launch_age),
        .launch_ends_chain(admission_launch_ends_chain),
        .launch_is_odd(admission_launch_is_odd),
        .launch_buffer(admission_launch_buffer),
        .ends_round(schedule_ends_round),
        .row(schedule_row),
        .job_0(schedule_job_0)
    );
    assign is_open = admission_is_open;
    assign ends_round = schedule_ends_round;
    example_intake u_intake (
        .clk(clk),
        .twos_complement(framer_data),
        .llrs(intake)
    );
    example_check u_check_0 (
        .clk(clk),
        .rst(rst),
        .row(schedule_row),
        .job(schedule_job_0),
        .channel(channel_0),
        .from_older(from_older_0),
        .new_llrs(new_llrs_0),
        .decisions(check_0_decisions),
        .are_final(check_0_are_final),
        .end_chain(check_0_end_chain),
        .backward(check_0_backward),
        .to_older(check_0_to_older),
        .forward(check_0_forward)
    );
    example_window_memory u_window_memory_0 (
        .clk(clk),
        .rst(rst),
        .row(schedule_row),
        .job(schedule_job_0),
        .sender(schedule_job_0),
        .channel_write_enable(admission_channel_write_enable),
        .channel_write_buffer(admission_channel_write_buffer),
        .channel_write_row(admission_channel_write_row),
        .channel_write_is_odd(admission_channel_write_is_odd),
        .channel_write_data(intake),
        .entry_write_enable(admission_entry_write_enable),
        .entry_write_buffer(admission_entry_write_buffer),
        .entry_write_row(admission_entry_write_row),
        .entry_write_is_odd(admission_entry_write_is_odd),
        .entry_write_data(intake),
        .sent_forward(check_0_forward),
        .backward(check_0_backward),
        .channel(window_memory_0_channel),
        .new_llrs(window_memory_0_new_llrs),
        .from_older(window_memory_0_from_older)
    );
    assign channel_0 = window_memory_0_channel;
    assign new_llrs_0 = window_memory_0_new_llrs;
    assign from_older_0 = window_memory_0_from_older;
    example_output_queue_32x6 u_output_queue (
        .clk(clk),
        .rst(rst),
        .reserve(admission_reserve),
        .write(check_0_are_final),
        .write_data(check_0_decisions),
        .write_last(check_0_end_chain),
        .ready(m_axis_tready),
        .valid(output_queue_valid),
        .has_room(output_queue_has_room),
        .data(output_queue_data),
        .last(output_queue_last)
    );
    assign has_room = output_queue_has_room;
    assign s_axis_tready = framer_in_ready;
    assign m_axis_tdata = {2'd0, output_queue_data};
    assign m_axis_tvalid = output_queue_valid;
    assign m_axis_tlast = output_queue_last;
    assign chain_error = admission_chain_error;
endmodule

`default_nettype wire
