/* The bit-true model of polarstair's encoder and decoder. docs/bindings.md is the manual.
 *
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Data and coded bits are packed into bytes, with the earliest bit highest, as `polarstair encode` packs them.
 * An encoder or a decoder takes one chain: push its input in pieces of any size, read what is ready, and finish.
 *
 * Every function that can fail returns a status. A null pointer is POLARSTAIR_BAD_ARGUMENT, unless it is a
 * buffer of length 0. Any thread may use an object, but only one at a time; a spec may be shared.
 */
#ifndef POLARSTAIR_H
#define POLARSTAIR_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The first three are the command's exit statuses. */
typedef enum {
    POLARSTAIR_OK = 0,
    POLARSTAIR_DECODE_FAILED = 1,  /* some of the data cannot be trusted */
    POLARSTAIR_BAD_INPUT = 2,      /* a config or the samples cannot be used */
    POLARSTAIR_BAD_ARGUMENT = 3,   /* a null pointer, a value out of range, or a push after finish */
    POLARSTAIR_INTERNAL_ERROR = 4  /* a bug in the library; free the object */
} polarstair_status;

/* Why this thread's last failed call failed. It is valid until the next one fails, and is never null. */
const char *polarstair_last_error(void);

/* ---- Specs ---- */

typedef struct polarstair_spec polarstair_spec;

typedef enum {
    POLARSTAIR_N = 0,              /* the length of the polar code */
    POLARSTAIR_WINDOW = 1,         /* W */
    POLARSTAIR_ROW_BITS = 2,       /* coded bits in a row */
    POLARSTAIR_DATA_BITS = 3,      /* information bits in a row; with modes, the most */
    POLARSTAIR_BLOCK_ROWS = 4,     /* rows in a block */
    POLARSTAIR_DATA_ROWS = 5,      /* those that hold data */
    POLARSTAIR_TAIL_BLOCKS = 6,    /* blocks of zeros that end a chain */
    POLARSTAIR_LLR_BITS = 7,       /* bits of an LLR at the decoder's port */
    POLARSTAIR_ROWS_PER_CLOCK = 8, /* rows in a beat */
    POLARSTAIR_MODES = 9           /* the length of code.modes, or 0 */
} polarstair_size;

/* `config` is a file or a built-in name, as for the command. A constructor that fails sets its result to null. */
polarstair_status polarstair_spec_open(const char *config, polarstair_spec **spec);
polarstair_status polarstair_spec_from_yaml(const char *yaml, polarstair_spec **spec);
polarstair_status polarstair_spec_size(const polarstair_spec *spec, polarstair_size which, size_t *size);
/* Information bits in a row of one mode. */
polarstair_status polarstair_spec_mode_data_bits(const polarstair_spec *spec, size_t mode, size_t *size);
/* Information bits for each coded bit, with every overhead charged. */
polarstair_status polarstair_spec_rate(const polarstair_spec *spec, double *rate);
/* Encoders and decoders outlive their spec. Each `free` ignores null. */
void polarstair_spec_free(polarstair_spec *spec);

/* ---- Encoding ---- */

typedef struct polarstair_encoder polarstair_encoder;

polarstair_status polarstair_encoder_new(const polarstair_spec *spec, polarstair_encoder **encoder);
polarstair_status polarstair_encoder_push(polarstair_encoder *encoder, const uint8_t *data, size_t bytes);
/* One whole packet, for a config with link.packets. */
polarstair_status polarstair_encoder_push_packet(polarstair_encoder *encoder, const uint8_t *packet, size_t bytes);
/* Takes an index into code.modes, for the blocks that have no data yet. Any other is POLARSTAIR_BAD_INPUT, and changes nothing. */
polarstair_status polarstair_encoder_set_mode(polarstair_encoder *encoder, size_t mode);
/* Fills the last block with zeros, and adds the tail. What is left can still be read. */
polarstair_status polarstair_encoder_finish(polarstair_encoder *encoder);
/* Takes up to `capacity` coded bytes. `*count` is less than that only if no more are ready. */
polarstair_status polarstair_encoder_read(polarstair_encoder *encoder, uint8_t *coded, size_t capacity, size_t *count);
void polarstair_encoder_free(polarstair_encoder *encoder);

/* ---- Decoding ---- */

typedef struct polarstair_decoder polarstair_decoder;

typedef enum {
    /* Floats of any scale, positive for a 0. They are scaled as `polarstair decode` scales them, so the first
     * data comes after 16,384 samples or a block, whichever is more. */
    POLARSTAIR_SAMPLES = 0,
    /* The values on the hardware's port, each sign-extended to a byte. With one bit an LLR, any but 0 is a one.
     * Block b is ready as soon as block b + W - 1 is in. */
    POLARSTAIR_LLRS = 1
} polarstair_input;

polarstair_status polarstair_decoder_new(const polarstair_spec *spec, polarstair_input input, polarstair_decoder **decoder);
polarstair_status polarstair_decoder_push_samples(polarstair_decoder *decoder, const float *samples, size_t count);
polarstair_status polarstair_decoder_push_llrs(polarstair_decoder *decoder, const int8_t *llrs, size_t count);
/* As for the encoder. With a link it is refused, since the line tells the modes. */
polarstair_status polarstair_decoder_set_mode(polarstair_decoder *decoder, size_t mode);
/* Ends the chain, and says whether its data can be trusted. Whatever it says, what is left can still be read. */
polarstair_status polarstair_decoder_finish(polarstair_decoder *decoder);
/* Takes up to `capacity` bytes of data. The last block ends with the zeros that filled it. */
polarstair_status polarstair_decoder_read(polarstair_decoder *decoder, uint8_t *data, size_t capacity, size_t *count);
/* With link.packets: takes the lengths of the packets in that data, in bytes. */
polarstair_status polarstair_decoder_read_packet_lengths(polarstair_decoder *decoder, size_t *lengths, size_t capacity,
                                                         size_t *count);
/* After finish: takes the numbers of the blocks that failed. The first block is 1. */
polarstair_status polarstair_decoder_read_failed_blocks(polarstair_decoder *decoder, uint64_t *blocks, size_t capacity,
                                                        size_t *count);
void polarstair_decoder_free(polarstair_decoder *decoder);

#ifdef __cplusplus
}
#endif

#endif
