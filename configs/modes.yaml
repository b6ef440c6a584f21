# Four rates from 5/8 to 13/16 in one decoder, chosen for each block. Mode 2 is the code of `gain`.
code:
  n: 64
  modes: [52, 54, 56, 58]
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
  rows_per_clock: 2
  ram_delay: 0
  lut_delay: 6
  clock_mhz: 120
