// A core with free inputs, powered up as zeros and given one clock of reset.
// With HOLD defined: a row that is on offer and not taken is on offer, unchanged, a clock later.

module harness #(parameter IN_BITS = 8, parameter OUT_BITS = 8) (
    input wire               clk,
    input wire [IN_BITS-1:0] in_data,
    input wire               in_valid,
    input wire               in_last,
    input wire               out_ready
);
    reg rst = 1;
    always @(posedge clk) rst <= 0;

    wire [OUT_BITS-1:0] out_data;
    wire out_valid, out_last;
    `TOP core (
        .clk(clk), .rst(rst),
        .s_axis_tdata(in_data), .s_axis_tvalid(in_valid), .s_axis_tlast(in_last),
        .m_axis_tdata(out_data), .m_axis_tvalid(out_valid), .m_axis_tlast(out_last), .m_axis_tready(out_ready)
    );

`ifdef HOLD
    reg was_stalled = 0;
    reg [OUT_BITS:0] offered;
    always @(posedge clk) begin
        was_stalled <= !rst && out_valid && !out_ready;
        offered <= {out_last, out_data};
    end
    always @* if (was_stalled) assert (out_valid && {out_last, out_data} == offered);
`endif
endmodule
