// One core's window memory, and the timing of its reads and writes.
// A check decodes the rows that an older and a newer block share. C is a block's channel LLRs, A its message
// from the check after it, and B its message from its own check. With this coupling S changes nothing, and s is 0.
// `channel` is C of the newer block, de-interleaved. `of_newer` is A, and `of_older` is C + B.
// A window's checks run from the newest block to the oldest: that way is `forward`, and B goes `backward`.
// `x_at_9` is a job's x, held for one slot from clock 9 of that job.
//
// A job starts when `beat` is 0. Its first beat is at each port this many clocks later:
//     11  of_newer
//     12  channel
//     12  of_older
//     18  backward
//     18  sent_forward
//
// Made by `polarstair generate config.yaml`, version 0.1.0: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the decoder an LLR is a sign bit above its magnitude. Do not edit; generate it again.
// SPDX-License-Identifier: MIT OR Apache-2.0

`default_nettype none
/* verilator lint_off TIMESCALEMOD */

module example_window_memory (
    input  wire        clk,                           // The one clock. Everything is on its rising edge.
    input  wire        rst,                           // Synchronous reset, active high. One clock is enough.
    input  wire [2:0]  beat,                          // The beat that the jobs are at. It counts for ever.

    // This core's job.
    input  wire        job_is_valid,                  // There is a job in this slot.
    input  wire        job_is_newest,                 // It is the window's first check.
    input  wire        job_is_oldest,                 // It is the window's last check.
    input  wire [2:0]  job_place,                     // The place in the rings of the block whose C is read.
    input  wire [2:0]  job_new_buffer,                // The entry or forward buffer that holds the newer block.
    input  wire [2:0]  job_forward_buffer,            // The forward buffer that takes the older block, for the next check.
    input  wire [1:0]  job_backward_read_buffer,      // The backward buffer that holds the older block's B.
    input  wire [1:0]  job_backward_write_buffer,     // The backward buffer that takes the newer block's B.

    // Where an incoming beat goes in the channel ring.
    input  wire        channel_write_enable,          // There is an access in this clock.
    input  wire [2:0]  channel_write_buffer,          // The buffer, which holds one block.
    input  wire [2:0]  channel_write_beat,            // The beat in that block.

    input  wire [31:0] channel_write_data,            // That beat: C.
    input  wire [31:0] backward,                      // This core's check's next `of_older`, before interleaving.

    // The job of the core before this one.
    input  wire        sender_is_valid,               // There is a job in this slot.
    input  wire        sender_is_newest,              // It is the window's first check.
    input  wire        sender_is_oldest,              // It is the window's last check.
    input  wire [2:0]  sender_place,                  // The place in the rings of the block whose C is read.
    input  wire [2:0]  sender_new_buffer,             // The entry or forward buffer that holds the newer block.
    input  wire [2:0]  sender_forward_buffer,         // The forward buffer that takes the older block, for the next check.
    input  wire [1:0]  sender_backward_read_buffer,   // The backward buffer that holds the older block's B.
    input  wire [1:0]  sender_backward_write_buffer,  // The backward buffer that takes the newer block's B.

    // What that job hands over.
    input  wire [31:0] sent_forward,                  // The next check's `of_newer`, still interleaved.

    output wire [31:0] channel,                       // C of one of the two blocks.
    output wire [31:0] of_newer,                      // What the check before left for the newer block, de-interleaved.
    output wire [31:0] of_older                       // What this check left for the older block a window ago, interleaved.
);
    // C stays in the channel ring for as long as its block is in a window.
    wire        channel_read_takes_job;
    wire        channel_read_enable;
    wire [2:0]  channel_read_beat;
    reg  [2:0]  channel_read_buffer;
    wire [31:0] channel_memory_read_data;
    example_memory_access #(.START_BEAT(3'd0)) u_channel_read (
        .clk(clk),
        .rst(rst),
        .job_beat(beat),
        .is_wanted(job_is_valid),
        .takes_job(channel_read_takes_job),
        .enable(channel_read_enable),
        .beat(channel_read_beat)
    );
    example_channel_memory u_channel_memory (
        .clk(clk),
        .rst(rst),
        .read_enable(channel_read_enable),
        .read_buffer(channel_read_buffer),
        .read_beat(channel_read_beat),
        .write_enable(channel_write_enable),
        .write_buffer(channel_write_buffer),
        .write_beat(channel_write_beat),
        .write_data(channel_write_data),
        .read_data(channel_memory_read_data)
    );
    always @(posedge clk) begin
        if (channel_read_takes_job) channel_read_buffer <= job_place;
        if (rst) channel_read_buffer <= 3'd0;
    end

    // A comes from the check before. A window's first check has none, and reads nothing.
    wire        forward_is_sent;
    reg         forward_write_at_8_is_wanted;
    reg  [2:0]  forward_write_at_8_buffer;
    reg         forward_write_at_16_is_wanted;
    reg  [2:0]  forward_write_at_16_buffer;
    wire        forward_write_takes_job;
    wire        forward_write_enable;
    wire [2:0]  forward_write_beat;
    reg  [2:0]  forward_write_buffer;
    wire        has_check_before;
    wire [31:0] forward_memory_read_data;
    assign forward_is_sent = sender_is_valid & ~sender_is_oldest;
    example_memory_access #(.START_BEAT(3'd1)) u_forward_write (
        .clk(clk),
        .rst(rst),
        .job_beat(beat),
        .is_wanted(forward_write_at_16_is_wanted),
        .takes_job(forward_write_takes_job),
        .enable(forward_write_enable),
        .beat(forward_write_beat)
    );
    assign has_check_before = job_is_valid & ~job_is_newest;
    example_forward_memory u_forward_memory (
        .clk(clk),
        .rst(rst),
        .read_enable(has_check_before),
        .read_buffer(job_new_buffer),
        .read_beat(beat),
        .write_enable(forward_write_enable),
        .write_buffer(forward_write_buffer),
        .write_beat(forward_write_beat),
        .write_data(sent_forward),
        .read_data(forward_memory_read_data)
    );
    always @(posedge clk) begin
        if (beat == 3'd7) begin
            forward_write_at_8_is_wanted <= forward_is_sent;
            forward_write_at_8_buffer <= sender_forward_buffer;
            forward_write_at_16_is_wanted <= forward_write_at_8_is_wanted;
            forward_write_at_16_buffer <= forward_write_at_8_buffer;
        end
        if (forward_write_takes_job) forward_write_buffer <= forward_write_at_16_buffer;
        if (rst) begin
            forward_write_at_8_is_wanted <= 1'b0;
            forward_write_at_8_buffer <= 3'd0;
            forward_write_at_16_is_wanted <= 1'b0;
            forward_write_at_16_buffer <= 3'd0;
            forward_write_buffer <= 3'd0;
        end
    end

    // B is written for the newer block, and read a window later, when that block is the older one.
    reg         backward_write_at_8_is_wanted;
    reg  [1:0]  backward_write_at_8_buffer;
    reg         backward_write_at_16_is_wanted;
    reg  [1:0]  backward_write_at_16_buffer;
    wire        backward_write_takes_job;
    wire        backward_write_enable;
    wire [2:0]  backward_write_beat;
    reg  [1:0]  backward_write_buffer;
    wire        backward_read_takes_job;
    wire        backward_read_enable;
    wire [2:0]  backward_read_beat;
    reg  [1:0]  backward_read_buffer;
    wire [31:0] backward_memory_read_data;
    example_memory_access #(.START_BEAT(3'd1)) u_backward_write (
        .clk(clk),
        .rst(rst),
        .job_beat(beat),
        .is_wanted(backward_write_at_16_is_wanted),
        .takes_job(backward_write_takes_job),
        .enable(backward_write_enable),
        .beat(backward_write_beat)
    );
    example_memory_access #(.START_BEAT(3'd0)) u_backward_read (
        .clk(clk),
        .rst(rst),
        .job_beat(beat),
        .is_wanted(job_is_valid),
        .takes_job(backward_read_takes_job),
        .enable(backward_read_enable),
        .beat(backward_read_beat)
    );
    example_backward_memory u_backward_memory (
        .clk(clk),
        .rst(rst),
        .read_enable(backward_read_enable),
        .read_buffer(backward_read_buffer),
        .read_beat(backward_read_beat),
        .write_enable(backward_write_enable),
        .write_buffer(backward_write_buffer),
        .write_beat(backward_write_beat),
        .write_data(backward),
        .read_data(backward_memory_read_data)
    );
    always @(posedge clk) begin
        if (beat == 3'd7) begin
            backward_write_at_8_is_wanted <= job_is_valid;
            backward_write_at_8_buffer <= job_backward_write_buffer;
            backward_write_at_16_is_wanted <= backward_write_at_8_is_wanted;
            backward_write_at_16_buffer <= backward_write_at_8_buffer;
        end
        if (backward_write_takes_job) backward_write_buffer <= backward_write_at_16_buffer;
        if (backward_read_takes_job) backward_read_buffer <= job_backward_read_buffer;
        if (rst) begin
            backward_write_at_8_is_wanted <= 1'b0;
            backward_write_at_8_buffer <= 2'd0;
            backward_write_at_16_is_wanted <= 1'b0;
            backward_write_at_16_buffer <= 2'd0;
            backward_write_buffer <= 2'd0;
            backward_read_buffer <= 2'd0;
        end
    end

    // The outputs.
    assign channel = channel_memory_read_data;
    assign of_newer = forward_memory_read_data;
    assign of_older = backward_memory_read_data;

    // The bits that nothing reads, listed for lint. This makes no logic.
    wire unused = &{1'b0, sender_backward_write_buffer, sender_backward_read_buffer, sender_new_buffer, sender_place,
        sender_is_newest, job_forward_buffer, job_is_oldest};
endmodule

/* verilator lint_on TIMESCALEMOD */
`default_nettype wire
