# Rate 11/16 with three bits throughout. Both cores together fit an iCE40UP5K, at over 50 Mb/s.
code:
  n: 32
  k: 27
  rows: 64
  coupling: direct
decoder:
  window: 5
  llr_bits: 3
  message_bits: 3
  amplitude: 2
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  logic_depth: 9
  ram_width: 16
  clock_mhz: 24
