/* Bad arguments give a status and a message, and leave the objects usable. */
#include <assert.h>
#include <polarstair.h>
#include <string.h>

#define REFUSED(call, status, words) assert((call) == (status) && strstr(polarstair_last_error(), words))
#define BAD(call, words) REFUSED(call, POLARSTAIR_BAD_ARGUMENT, words)
#define OK(call) assert((call) == POLARSTAIR_OK)

enum { BLOCK = 32 * 32, DATA_BYTES = 10 * 32 * 24 / 8, CODED_BYTES = (10 + 4) * BLOCK / 8 };

static polarstair_spec *specs(void) {
    polarstair_spec *spec = (polarstair_spec *)1;
    size_t size;
    double rate;
    assert(strcmp(polarstair_last_error(), "") == 0);
    REFUSED(polarstair_spec_open("no-such-config", &spec), POLARSTAIR_BAD_INPUT, "no such config");
    assert(spec == NULL);
    REFUSED(polarstair_spec_from_yaml("code: {n: 33}", &spec), POLARSTAIR_BAD_INPUT, "a power of two");
    BAD(polarstair_spec_open(NULL, &spec), "`config` is null");
    BAD(polarstair_spec_open("\xff", &spec), "UTF-8");
    BAD(polarstair_spec_open("direct", NULL), "`spec` is null");
    OK(polarstair_spec_from_yaml("code: {n: 64, coupling: direct}", &spec));
    BAD(polarstair_spec_size(spec, (polarstair_size)10, &size), "`which` is 10");
    BAD(polarstair_spec_size(spec, POLARSTAIR_N, NULL), "`size` is null");
    BAD(polarstair_spec_rate(NULL, &rate), "`spec` is null");
    const size_t sizes[] = {64, 5, 32, 24, 32, 32, 4, 5, 1};
    for (int which = POLARSTAIR_N; which <= POLARSTAIR_ROWS_PER_CLOCK; which++) {
        OK(polarstair_spec_size(spec, (polarstair_size)which, &size));
        assert(size == sizes[which]);
    }
    OK(polarstair_spec_rate(spec, &rate));
    assert(rate == 0.75);
    return spec;
}

static void encode(const polarstair_spec *spec, const uint8_t *data, uint8_t *coded) {
    polarstair_encoder *encoder;
    size_t count;
    BAD(polarstair_encoder_new(NULL, &encoder), "`spec` is null");
    OK(polarstair_encoder_new(spec, &encoder));
    BAD(polarstair_encoder_push(NULL, data, 1), "`encoder` is null");
    BAD(polarstair_encoder_push(encoder, NULL, 1), "`data` is null");
    BAD(polarstair_encoder_push(encoder, data, (size_t)-1), "negative length");
    REFUSED(polarstair_encoder_push_packet(encoder, data, 1), POLARSTAIR_BAD_INPUT, "link.packets");
    OK(polarstair_encoder_push(encoder, NULL, 0));
    OK(polarstair_encoder_push(encoder, data, DATA_BYTES));
    OK(polarstair_encoder_finish(encoder));
    BAD(polarstair_encoder_finish(encoder), "is finished");
    BAD(polarstair_encoder_push(encoder, data, 1), "is finished");
    BAD(polarstair_encoder_read(encoder, NULL, 1, &count), "`coded` is null");
    BAD(polarstair_encoder_read(encoder, coded, 1, NULL), "`count` is null");
    OK(polarstair_encoder_read(encoder, coded, CODED_BYTES, &count));
    assert(count == CODED_BYTES);
    polarstair_encoder_free(encoder);
}

static void decode(const polarstair_spec *spec, const uint8_t *data, const uint8_t *coded) {
    static int8_t llrs[8 * CODED_BYTES];
    const int8_t too_large = 16;
    const float sample = 1;
    polarstair_decoder *decoder;
    uint8_t decoded[DATA_BYTES];
    uint64_t failed[16];
    size_t count;
    for (size_t bit = 0; bit < sizeof llrs; bit++) llrs[bit] = coded[bit / 8] >> (7 - bit % 8) & 1 ? -16 : 15;
    BAD(polarstair_decoder_new(spec, (polarstair_input)2, &decoder), "`input` is 2");
    OK(polarstair_decoder_new(spec, POLARSTAIR_LLRS, &decoder));
    BAD(polarstair_decoder_push_samples(decoder, &sample, 1), "takes LLRs");
    BAD(polarstair_decoder_push_llrs(decoder, &too_large, 1), "no LLR of 5 bits");

    /* The first block is ready with the fifth. The eighth is erased. */
    OK(polarstair_decoder_push_llrs(decoder, llrs, 5 * BLOCK));
    OK(polarstair_decoder_read(decoder, decoded, sizeof decoded, &count));
    assert(count == DATA_BYTES / 10 && memcmp(decoded, data, count) == 0);
    memset(llrs + 7 * BLOCK, 0, BLOCK);
    OK(polarstair_decoder_push_llrs(decoder, llrs + 5 * BLOCK, sizeof llrs - 5 * BLOCK));
    REFUSED(polarstair_decoder_finish(decoder), POLARSTAIR_DECODE_FAILED, "block");
    OK(polarstair_decoder_read_failed_blocks(decoder, failed, 16, &count));
    assert(count > 0 && failed[0] <= 8 && failed[count - 1] >= 8);
    OK(polarstair_decoder_read(decoder, decoded, sizeof decoded, &count));
    assert(count == 9 * DATA_BYTES / 10);
    BAD(polarstair_decoder_push_llrs(decoder, llrs, 1), "is finished");
    polarstair_decoder_free(decoder);

    OK(polarstair_decoder_new(spec, POLARSTAIR_SAMPLES, &decoder));
    BAD(polarstair_decoder_push_llrs(decoder, llrs, 1), "takes samples");
    REFUSED(polarstair_decoder_finish(decoder), POLARSTAIR_BAD_INPUT, "empty");
    polarstair_decoder_free(decoder);
}

/* A block of the second mode, and a tail of one. */
static void modes(const uint8_t *data) {
    polarstair_spec *spec;
    polarstair_encoder *encoder;
    polarstair_decoder *decoder;
    uint8_t coded[64], decoded[64];
    int8_t llrs[8 * sizeof coded];
    size_t size, count;
    OK(polarstair_spec_from_yaml("{code: {n: 32, coupling: direct, modes: [24, 28]}, decoder: {window: 2}}", &spec));
    OK(polarstair_spec_size(spec, POLARSTAIR_MODES, &count));
    OK(polarstair_spec_mode_data_bits(spec, 1, &size));
    assert(count == 2 && size == 12);
    BAD(polarstair_spec_mode_data_bits(spec, 2, &size), "has 2 modes");

    OK(polarstair_encoder_new(spec, &encoder));
    OK(polarstair_encoder_set_mode(encoder, 1));
    REFUSED(polarstair_encoder_set_mode(encoder, 2), POLARSTAIR_BAD_INPUT, "no mode 2");
    OK(polarstair_encoder_push(encoder, data, 24));
    OK(polarstair_encoder_finish(encoder));
    OK(polarstair_encoder_read(encoder, coded, sizeof coded, &count));
    for (size_t bit = 0; bit < sizeof llrs; bit++) llrs[bit] = coded[bit / 8] >> (7 - bit % 8) & 1 ? -7 : 7;

    OK(polarstair_decoder_new(spec, POLARSTAIR_LLRS, &decoder));
    BAD(polarstair_decoder_set_mode(NULL, 1), "`decoder` is null");
    OK(polarstair_decoder_set_mode(decoder, 1));
    OK(polarstair_decoder_push_llrs(decoder, llrs, sizeof llrs));
    OK(polarstair_decoder_finish(decoder));
    OK(polarstair_decoder_read(decoder, decoded, sizeof decoded, &count));
    assert(count == 24 && memcmp(decoded, data, count) == 0);
    polarstair_decoder_free(decoder);
    polarstair_encoder_free(encoder);
    polarstair_spec_free(spec);
}

int main(void) {
    uint8_t data[DATA_BYTES], coded[CODED_BYTES];
    for (size_t index = 0; index < DATA_BYTES; index++) data[index] = (uint8_t)(index * index * 31 >> 3);
    polarstair_spec *spec = specs();
    encode(spec, data, coded);
    decode(spec, data, coded);
    modes(data);
    polarstair_spec_free(spec);
    polarstair_spec_free(NULL);
    polarstair_encoder_free(NULL);
    polarstair_decoder_free(NULL);
    return 0;
}
