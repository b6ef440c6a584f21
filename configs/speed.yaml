# Rate 3/4 at 5 Gb/s on an LFE5U-85F.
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
  rows_per_clock: 8
  ram_delay: 0
  lut_delay: 4
  clock_mhz: 135
