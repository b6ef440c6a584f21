# An optical link with 7.5 % overhead, for an Eb/N0 of 4.73 dB or more.
code:
  n: 256
  k: 248
  rows: 512
  coupling: direct
  outer_rows: 2
decoder:
  window: 8
  llr_bits: 5
  amplitude: 14
  alpha: 0.69
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 2
  ram_delay: 0
