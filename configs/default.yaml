# The paper's code at N = 128 with a window of 5. Every key is here, at its default.

name: staircase          # prefix of every Verilog module

code:
  n: 128                 # component length, a power of two; a row has N/2 bits
  rate: 7/8              # K/N, or give `k`; the staircase's own rate is (2K - N)/N
  # In place of rate, `modes: [104, 112]` gives up to eight values of K to choose from for each block, and `block_modes`
  # is the index that `ber` and the streams use, or a list for the blocks to take in turn; see docs/modes.md.
  # rows: 64             # in a block: a power of two from N/2, the default, to 4096; see `gain`
  coupling: transform    # transform (the paper's) | direct (3 dB better, and smaller) | none (plain polar)
  # overlap: 64          # bits of X' in a component: a count up to N/2, or a list of positions; see docs/overlap.md
  # interleaver: trs     # std | trs | frz | rnd; trs for transform, rnd for direct
  interleaver_seed: 1    # for rnd, and for the row shifts of a tall block
  frozen: pw             # pw | ga | [0, 1, 2, ...] | {file: PATH}, relative to this file; see docs/usage.md
  design_ebn0: 4         # for ga, in dB
  crc_bits: 0            # a CRC on each row, up to 16 bits; `crc_polynomial`, such as 0x1021, replaces its generator
  outer_rows: 0          # wrong rows a block that an outer code corrects, up to 4; see `optical-15`
  bit_reversed: false    # coupling none: send the codeword in bit-reversed order, as GNU Radio does
  systematic: false      # coupling none: the data stands in the codeword

decoder:
  algorithm: scan        # scan | sc | scanl | soft-scl (model only)
  window: 5              # checks run for each block; a chain's tail is one block less
  iterations: 1          # for scan and scanl
  # list: 8              # for scanl and soft-scl
  reduction: false       # skip rows that passed their CRC the last time
  reverse: true          # also send messages to the newer block
  arithmetic: fixed      # fixed (the hardware's) | float | exact (true box-plus)
  llr_bits: 5            # of the channel's LLRs, 1 to 8; 1 is the line's own bit
  # message_bits: 5      # of the stored messages; llr_bits or more. Left out, it is at least 4; 3 halves the logic
  # sum_bits: 5          # of the sums inside the component; message_bits or more
  alpha_on: message      # message | beta (scan and scanl: a little better, and smaller)
  keep_saturated: false  # alpha leaves the greatest magnitude as it is, which lowers the error floor
  # These follow the coupling, the rate and the decoder. Set them only to override that.
  # amplitude: 12        # the level of a noise-free sample
  # llr_weight: 1        # with llr_bits 1 to 3: what one of their levels is worth in a message
  # alpha: 0.56          # scales every message; or a list, one for each check, newest first
  # alpha_b: 1           # sc and soft-scl: scales the margin between paths
  # weakest: [0, 7]      # sc and soft-scl: ranks of the inputs that make a margin where no path competes

hardware:
  rows_per_clock: 1      # 1, 2, 4, 8 or 16, through one window memory; a beat is that many rows
  cores: 1               # checks that run at once, each with a window memory of its own
  logic_depth: 6         # logic between registers: a gate is 1, a min-sum 3, an adder 5
  ram_width: 36          # of the target's block RAM; 16 for iCE40
  ram_delay: 8           # shortest delay line that goes into block RAM; 0 for none
  lut_delay: 0           # shortest of the others that goes into LUT RAM; 0 for none, as on iCE40
  soft_output: false     # coupling none with scan: add the m_axis_llrs port
  clock_mhz: 125         # for the constraint file and the placer
  reset: active-high     # or active-low, whose port is rst_n

# A transmitter and a receiver that scramble the blocks, add sync words and find them again; see docs/link.md.
# link:
#   data_bits: 32        # in a word of the user's side, in whole bytes
#   line_bits: 16        # coded bits, or LLRs, in a beat of the line side
# With the line's own clock there is also an endpoint, a whole end of the link; see docs/endpoint.md.
#   line_mhz: 50         # the line's clock, which never pauses
#   packets: false       # the user's side carries packets, and not a stream of words
#   max_packet_bytes: 9216  # with packets: the longest that the receive buffer is sure to hold
#   sample_bits: 12      # rx_data holds a converter's samples, which the endpoint scales; by default it holds LLRs
#   registers: none      # or axi-lite
