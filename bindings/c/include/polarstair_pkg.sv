// polarstair.h for SystemVerilog, through DPI-C. Link libpolarstair; there is no C to write.
//
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// The two classes take and give one value at a time, and end the simulation if a call is refused.

`timescale 1ns / 1ps

package polarstair_pkg;
    // The values of polarstair_status, polarstair_size and polarstair_input that are used here.
    localparam int BAD_ARGUMENT = 3;
    localparam int LLRS = 1;
    typedef enum int {
        N, WINDOW, ROW_BITS, DATA_BITS, BLOCK_ROWS, DATA_ROWS, TAIL_BLOCKS, LLR_BITS, ROWS_PER_CLOCK, MODES
    } size_e;

    // A size_t is a longint, so this is for 64-bit simulators. A buffer is passed as its one item.
    import "DPI-C" function string polarstair_last_error();
    import "DPI-C" function int polarstair_spec_open(string config_name, output chandle spec);
    import "DPI-C" function int polarstair_spec_size(chandle spec, int which, output longint size);
    import "DPI-C" function int polarstair_encoder_new(chandle spec, output chandle encoder);
    import "DPI-C" function int polarstair_encoder_push(chandle encoder, inout byte data, input longint bytes);
    import "DPI-C" function int polarstair_encoder_set_mode(chandle encoder, longint mode);
    import "DPI-C" function int polarstair_encoder_finish(chandle encoder);
    import "DPI-C" function int polarstair_encoder_read(
        chandle encoder, output byte coded, input longint capacity, output longint count);
    import "DPI-C" function void polarstair_encoder_free(chandle encoder);
    import "DPI-C" function int polarstair_decoder_new(chandle spec, int input_kind, output chandle decoder);
    import "DPI-C" function int polarstair_decoder_push_llrs(chandle decoder, inout byte llrs, input longint count);
    import "DPI-C" function int polarstair_decoder_set_mode(chandle decoder, longint mode);
    import "DPI-C" function int polarstair_decoder_finish(chandle decoder);
    import "DPI-C" function int polarstair_decoder_read(
        chandle decoder, output byte data, input longint capacity, output longint count);
    import "DPI-C" function void polarstair_decoder_free(chandle decoder);

    function automatic void check(int status);
        if (status != 0) $fatal(1, "polarstair: %s", polarstair_last_error());
    endfunction

    function automatic chandle open_spec(string config_name);
        chandle spec;
        check(polarstair_spec_open(config_name, spec));
        return spec;
    endfunction

    function automatic int size_of(chandle spec, size_e which);
        longint size;
        check(polarstair_spec_size(spec, which, size));
        return int'(size);
    endfunction

    // Predicts the encoder's output. After `end_chain` it starts another chain, as the hardware does.
    class EncoderModel;
        // The coded bits that the hardware has yet to give, the earliest first.
        bit expected[$];
        local chandle spec, chain;
        local byte data;
        local int data_bits;

        function new(chandle spec_handle);
            spec = spec_handle;
            check(polarstair_encoder_new(spec, chain));
        endfunction

        // With code.modes, call it before each block's first bit.
        function void set_mode(int mode);
            check(polarstair_encoder_set_mode(chain, longint'(mode)));
        endfunction

        function void push(bit value);
            data = {data[6:0], value};
            data_bits = (data_bits + 1) % 8;
            if (data_bits == 0) begin
                check(polarstair_encoder_push(chain, data, 1));
                collect();
            end
        endfunction

        // The library takes whole bytes. A chain that ends with a whole block must end with a whole byte.
        function void end_chain();
            while (data_bits != 0) push(0);
            check(polarstair_encoder_finish(chain));
            collect();
            polarstair_encoder_free(chain);
            check(polarstair_encoder_new(spec, chain));
        endfunction

        local function void collect();
            byte coded;
            longint count = 1;
            while (count != 0) begin
                check(polarstair_encoder_read(chain, coded, 1, count));
                for (int i = 8 * int'(count) - 1; i >= 0; i--) expected.push_back(coded[i]);
            end
        endfunction
    endclass

    // Predicts the decoder's output, right or wrong, from the LLRs on its port.
    class DecoderModel;
        // The data bits that the hardware has yet to give, the earliest first.
        bit expected[$];
        local chandle spec, chain;

        function new(chandle spec_handle);
            spec = spec_handle;
            check(polarstair_decoder_new(spec, LLRS, chain));
        endfunction

        // With code.modes, call it before each block's first LLR.
        function void set_mode(int mode);
            check(polarstair_decoder_set_mode(chain, longint'(mode)));
        endfunction

        function void push(byte llr);
            byte buffer = llr;
            check(polarstair_decoder_push_llrs(chain, buffer, 1));
            collect();
        endfunction

        // A chain that did not decode is no fault here: the hardware must get it wrong in the same way.
        function void end_chain();
            int status = polarstair_decoder_finish(chain);
            if (status >= BAD_ARGUMENT) check(status);
            collect();
            polarstair_decoder_free(chain);
            check(polarstair_decoder_new(spec, LLRS, chain));
        endfunction

        local function void collect();
            byte data;
            longint count = 1;
            while (count != 0) begin
                check(polarstair_decoder_read(chain, data, 1, count));
                for (int i = 8 * int'(count) - 1; i >= 0; i--) expected.push_back(data[i]);
            end
        endfunction
    endclass
endpackage
