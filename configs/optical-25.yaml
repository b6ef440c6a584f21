# An optical link with 24.0 % overhead, for an Eb/N0 of 3.09 dB or more. Each core fits an LFE5U-85F.
code:
  n: 128
  k: 116
  rows: 256
  coupling: direct
  interleaver_seed: 3
  outer_rows: 1
decoder:
  window: 9
  llr_bits: 5
  amplitude: 9
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  ram_width: 72
  ram_delay: 0
  lut_delay: 4
  clock_mhz: 100
