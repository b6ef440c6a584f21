# An optical link with 33.9 % overhead, for an Eb/N0 of 2.6 dB or more.
code:
  n: 64
  k: 56
  rows: 1024
  coupling: direct
  outer_rows: 2
decoder:
  window: 12
  llr_bits: 5
  amplitude: 9
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  rows_per_clock: 4
  ram_delay: 0
