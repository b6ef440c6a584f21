// Staircase encoder. One beat is one row, and a block is 8 rows.
// After tlast it fills the block with zeros, appends 2 blocks of tail, and starts a new chain.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_encoder (
    input  wire clk,
    input  wire rst,
    // verilator lint_off UNUSEDSIGNAL
    input  wire [7:0] s_axis_tdata,  // a row of information bits, bit j at [j]
    // verilator lint_on UNUSEDSIGNAL
    input  wire s_axis_tvalid,  // a row is on offer
    input  wire s_axis_tlast,  // it is the last row of a chain
    input  wire m_axis_tready,  // the sink takes the row on offer
    output wire s_axis_tready,  // the core takes the row on offer
    output wire [7:0] m_axis_tdata,  // a row of coded bits, bit j at [j]
    output wire m_axis_tvalid,  // a row is on offer
    output wire m_axis_tlast  // it is the last row of a chain
);
    wire is_open;
    wire has_room;
    // verilator lint_off UNUSEDSIGNAL
    wire framer_is_padding;
    // verilator lint_on UNUSEDSIGNAL
    wire framer_in_ready;
    wire framer_advance;
    wire [2:0] framer_row;
    wire framer_ends_block;
    wire framer_ends_chain;
    wire [5:0] framer_data;
    wire sequencer_is_open;
    wire sequencer_reserve;
    wire sequencer_recall;
    wire [2:0] sequencer_recall_row;
    wire sequencer_write_is_first;
    // verilator lint_off UNUSEDSIGNAL
    wire sequencer_write_is_odd;
    // verilator lint_on UNUSEDSIGNAL
    wire sequencer_write_bank;
    wire [1:0] sequencer_shift;
    // verilator lint_off UNUSEDSIGNAL
    wire sequencer_read_is_odd;
    // verilator lint_on UNUSEDSIGNAL
    wire [2:0] sequencer_coded_row;
    wire sequencer_coded_is_last;
    wire sequencer_coded_is_valid;
    wire [7:0] coded;
    wire [7:0] previous_read_data;
    wire [7:0] row_encoder;
    wire [7:0] coupled;
    wire [7:0] interleaver_interleaved;
    wire output_queue_valid;
    wire output_queue_has_room;
    wire [7:0] output_queue_data;
    wire output_queue_last;

    example_framer_6 u_framer (
        .clk(clk),
        .rst(rst),
        .in_data(s_axis_tdata[5:0]),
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
    example_sequencer u_sequencer (
        .clk(clk),
        .rst(rst),
        .advance(framer_advance),
        .row(framer_row),
        .ends_block(framer_ends_block),
        .ends_chain(framer_ends_chain),
        .has_room(has_room),
        .is_open(sequencer_is_open),
        .reserve(sequencer_reserve),
        .recall(sequencer_recall),
        .recall_row(sequencer_recall_row),
        .write_is_first(sequencer_write_is_first),
        .write_is_odd(sequencer_write_is_odd),
        .write_bank(sequencer_write_bank),
        .shift(sequencer_shift),
        .read_is_odd(sequencer_read_is_odd),
        .coded_row(sequencer_coded_row),
        .coded_is_last(sequencer_coded_is_last),
        .coded_is_valid(sequencer_coded_is_valid)
    );
    assign is_open = sequencer_is_open;
    example_previous_ram_8x8 u_previous (
        .clk(clk),
        .write_enable(sequencer_coded_is_valid),
        .write_address(sequencer_coded_row),
        .write_data(coded),
        .read_enable(sequencer_recall),
        .read_address(sequencer_recall_row),
        .read_data(previous_read_data)
    );
    example_row_encoder u_row_encoder (
        .clk(clk),
        .data(framer_data),
        .coded(row_encoder)
    );
    assign coupled = row_encoder ^ (~sequencer_write_is_first ? previous_read_data : 8'd0);
    example_bit_interleaver u_interleaver (
        .clk(clk),
        .data(coupled),
        .write_bank(sequencer_write_bank),
        .shift(sequencer_shift),
        .interleaved(interleaver_interleaved)
    );
    assign coded = interleaver_interleaved;
    example_output_queue_16x8 u_output_queue (
        .clk(clk),
        .rst(rst),
        .reserve(sequencer_reserve),
        .write(sequencer_coded_is_valid),
        .write_data(coded),
        .write_last(sequencer_coded_is_last),
        .ready(m_axis_tready),
        .valid(output_queue_valid),
        .has_room(output_queue_has_room),
        .data(output_queue_data),
        .last(output_queue_last)
    );
    assign has_room = output_queue_has_room;
    assign s_axis_tready = framer_in_ready;
    assign m_axis_tdata = output_queue_data;
    assign m_axis_tvalid = output_queue_valid;
    assign m_axis_tlast = output_queue_last;
endmodule

`default_nettype wire
