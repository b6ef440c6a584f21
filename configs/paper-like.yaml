# Not the paper's code, but a setting that lies close to its SCAN curves. Use `direct` for a real link.
code:
  n: 128
  rate: 7/8
  coupling: direct
  interleaver: frz
  frozen: ga
  design_ebn0: 6
decoder:
  window: 5
  reverse: false
  alpha: 1
  llr_bits: 8
