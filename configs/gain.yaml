# Rate 3/4 at 1 dB from the Shannon limit, and a gigabit a second on an LFE5U-85F.
code:
  n: 64
  rate: 7/8
  rows: 256
  coupling: direct
  interleaver_seed: 2
decoder:
  window: 11
  llr_bits: 5
  amplitude: 7
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 4
  ram_delay: 0
  lut_delay: 6
