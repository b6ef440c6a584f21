# Rate 7/8 at 10 Gb/s on an LFE5U-85F, with three bits throughout.
code:
  n: 128
  k: 120
  rows: 128
  coupling: direct
decoder:
  window: 4
  llr_bits: 3
  message_bits: 3
  amplitude: 3
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 8
  logic_depth: 7
  ram_delay: 0
  lut_delay: 4
  clock_mhz: 95
