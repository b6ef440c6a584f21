// A magnitude times 189/256, rounded half up.
//
// Made by `polarstair generate config.yaml`: N=16 K=14 W=3 direct rnd scan 4-bit.
// Inside the core an LLR is a sign bit above 3 bits of magnitude. Do not edit; generate it again.

`default_nettype none

module example_scale_3_to_3 (
    input  wire [2:0] magnitude,
    output wire [2:0] scaled
);
    assign scaled = magnitude[2] ? (magnitude[1] ? (magnitude[0] ? 3'd5 : 3'd4) : (magnitude[0] ? 3'd4 : 3'd3)) :
        (magnitude[1] ? (magnitude[0] ? 3'd2 : 3'd1) : (magnitude[0] ? 3'd1 : 3'd0));
endmodule

`default_nettype wire
