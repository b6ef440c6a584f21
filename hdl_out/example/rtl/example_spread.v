// Scales the extrinsic LLRs into messages, and adds A to the older block.
// Takes new inputs on every clock. Latency: 2.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_spread (
    input  wire clk,
    input  wire [31:0] to_new,
    input  wire [31:0] to_old,
    input  wire [31:0] base,  // C + s*B
    output wire [31:0] backward,
    output wire [31:0] to_older,
    output wire [31:0] forward  // C + s*B + A
);
    reg  [15:0] to_new_at_2;
    reg  [31:0] base_at_1;
    reg  [23:0] scaled_to_old_at_1;
    reg  [23:0] to_new_at_1;
    reg  [7:0] to_old_at_1;
    reg  [23:0] scaled_to_new_at_2;
    reg  [23:0] scaled_to_old_at_2;
    reg  [31:0] sum_at_2;
    reg  [7:0] to_old_at_2;
    wire [2:0] scaled_to_new_0;
    wire [2:0] scaled_to_new_1;
    wire [2:0] scaled_to_new_2;
    wire [2:0] scaled_to_new_3;
    wire [2:0] scaled_to_new_4;
    wire [2:0] scaled_to_new_5;
    wire [2:0] scaled_to_new_6;
    wire [2:0] scaled_to_new_7;
    wire [2:0] scaled_to_old_0;
    wire [2:0] scaled_to_old_1;
    wire [2:0] scaled_to_old_2;
    wire [2:0] scaled_to_old_3;
    wire [2:0] scaled_to_old_4;
    wire [2:0] scaled_to_old_5;
    wire [2:0] scaled_to_old_6;
    wire [2:0] scaled_to_old_7;
    wire [3:0] sum_0;
    wire [3:0] sum_1;
    wire [3:0] sum_2;
    wire [3:0] sum_3;
    wire [3:0] sum_4;
    wire [3:0] sum_5;
    wire [3:0] sum_6;
    wire [3:0] sum_7;

    example_scale_3_to_3 u_scaled_to_new_0 (.magnitude(to_new_at_1[2:0]), .scaled(scaled_to_new_0));
    example_scale_3_to_3 u_scaled_to_new_1 (.magnitude(to_new_at_1[5:3]), .scaled(scaled_to_new_1));
    example_scale_3_to_3 u_scaled_to_new_2 (.magnitude(to_new_at_1[8:6]), .scaled(scaled_to_new_2));
    example_scale_3_to_3 u_scaled_to_new_3 (.magnitude(to_new_at_1[11:9]), .scaled(scaled_to_new_3));
    example_scale_3_to_3 u_scaled_to_new_4 (.magnitude(to_new_at_1[14:12]), .scaled(scaled_to_new_4));
    example_scale_3_to_3 u_scaled_to_new_5 (.magnitude(to_new_at_1[17:15]), .scaled(scaled_to_new_5));
    example_scale_3_to_3 u_scaled_to_new_6 (.magnitude(to_new_at_1[20:18]), .scaled(scaled_to_new_6));
    example_scale_3_to_3 u_scaled_to_new_7 (.magnitude(to_new_at_1[23:21]), .scaled(scaled_to_new_7));
    example_scale_3_to_3 u_scaled_to_old_0 (.magnitude(to_old[2:0]), .scaled(scaled_to_old_0));
    example_scale_3_to_3 u_scaled_to_old_1 (.magnitude(to_old[6:4]), .scaled(scaled_to_old_1));
    example_scale_3_to_3 u_scaled_to_old_2 (.magnitude(to_old[10:8]), .scaled(scaled_to_old_2));
    example_scale_3_to_3 u_scaled_to_old_3 (.magnitude(to_old[14:12]), .scaled(scaled_to_old_3));
    example_scale_3_to_3 u_scaled_to_old_4 (.magnitude(to_old[18:16]), .scaled(scaled_to_old_4));
    example_scale_3_to_3 u_scaled_to_old_5 (.magnitude(to_old[22:20]), .scaled(scaled_to_old_5));
    example_scale_3_to_3 u_scaled_to_old_6 (.magnitude(to_old[26:24]), .scaled(scaled_to_old_6));
    example_scale_3_to_3 u_scaled_to_old_7 (.magnitude(to_old[30:28]), .scaled(scaled_to_old_7));
    example_saturating_add_q4 u_sum_0 (.a({to_old_at_1[0], scaled_to_old_at_1[2:0]}), .b(base_at_1[3:0]), .y(sum_0));
    example_saturating_add_q4 u_sum_1 (.a({to_old_at_1[1], scaled_to_old_at_1[5:3]}), .b(base_at_1[7:4]), .y(sum_1));
    example_saturating_add_q4 u_sum_2 (.a({to_old_at_1[2], scaled_to_old_at_1[8:6]}), .b(base_at_1[11:8]), .y(sum_2));
    example_saturating_add_q4 u_sum_3 (.a({to_old_at_1[3], scaled_to_old_at_1[11:9]}), .b(base_at_1[15:12]), .y(sum_3));
    example_saturating_add_q4 u_sum_4 (.a({to_old_at_1[4], scaled_to_old_at_1[14:12]}), .b(base_at_1[19:16]),
        .y(sum_4));
    example_saturating_add_q4 u_sum_5 (.a({to_old_at_1[5], scaled_to_old_at_1[17:15]}), .b(base_at_1[23:20]),
        .y(sum_5));
    example_saturating_add_q4 u_sum_6 (.a({to_old_at_1[6], scaled_to_old_at_1[20:18]}), .b(base_at_1[27:24]),
        .y(sum_6));
    example_saturating_add_q4 u_sum_7 (.a({to_old_at_1[7], scaled_to_old_at_1[23:21]}), .b(base_at_1[31:28]),
        .y(sum_7));
    always @(posedge clk) to_new_at_2 <= {to_new_at_2[7:0], to_new[31], to_new[27], to_new[23], to_new[19], to_new[15],
        to_new[11], to_new[7], to_new[3]};
    always @(posedge clk) base_at_1 <= base;
    always @(posedge clk) scaled_to_old_at_1 <= {scaled_to_old_7, scaled_to_old_6, scaled_to_old_5, scaled_to_old_4,
        scaled_to_old_3, scaled_to_old_2, scaled_to_old_1, scaled_to_old_0};
    always @(posedge clk) to_new_at_1 <= {to_new[30:28], to_new[26:24], to_new[22:20], to_new[18:16], to_new[14:12],
        to_new[10:8], to_new[6:4], to_new[2:0]};
    always @(posedge clk) to_old_at_1 <= {to_old[31], to_old[27], to_old[23], to_old[19], to_old[15], to_old[11],
        to_old[7], to_old[3]};
    always @(posedge clk) scaled_to_new_at_2 <= {scaled_to_new_7, scaled_to_new_6, scaled_to_new_5, scaled_to_new_4,
        scaled_to_new_3, scaled_to_new_2, scaled_to_new_1, scaled_to_new_0};
    always @(posedge clk) scaled_to_old_at_2 <= scaled_to_old_at_1;
    always @(posedge clk) sum_at_2 <= {sum_7, sum_6, sum_5, sum_4, sum_3, sum_2, sum_1, sum_0};
    always @(posedge clk) to_old_at_2 <= to_old_at_1;
    assign backward = {to_new_at_2[15], scaled_to_new_at_2[23:21], to_new_at_2[14], scaled_to_new_at_2[20:18],
        to_new_at_2[13], scaled_to_new_at_2[17:15], to_new_at_2[12], scaled_to_new_at_2[14:12], to_new_at_2[11],
        scaled_to_new_at_2[11:9], to_new_at_2[10], scaled_to_new_at_2[8:6], to_new_at_2[9], scaled_to_new_at_2[5:3],
        to_new_at_2[8], scaled_to_new_at_2[2:0]};
    assign to_older = {to_old_at_2[7], scaled_to_old_at_2[23:21], to_old_at_2[6], scaled_to_old_at_2[20:18],
        to_old_at_2[5], scaled_to_old_at_2[17:15], to_old_at_2[4], scaled_to_old_at_2[14:12], to_old_at_2[3],
        scaled_to_old_at_2[11:9], to_old_at_2[2], scaled_to_old_at_2[8:6], to_old_at_2[1], scaled_to_old_at_2[5:3],
        to_old_at_2[0], scaled_to_old_at_2[2:0]};
    assign forward = sum_at_2;
endmodule

`default_nettype wire
