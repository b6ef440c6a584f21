# The code of `speed` at twice its bits a clock, for an XC7A200T.
code:
  n: 64
  rate: 7/8
  rows: 256
  coupling: direct
  interleaver_seed: 3
decoder:
  window: 5
  llr_bits: 4
  amplitude: 3.75
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 16
  ram_delay: 0
