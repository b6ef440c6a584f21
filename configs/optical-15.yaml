# An optical link with 15.2 % overhead, for an Eb/N0 of 3.72 dB or more.
code:
  n: 256
  k: 240
  rows: 512
  coupling: direct
  outer_rows: 2
decoder:
  window: 8
  llr_bits: 5
  amplitude: 13
  alpha: 0.69
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 2
  ram_delay: 0
