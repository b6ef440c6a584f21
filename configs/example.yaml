# The smallest staircase, short enough to read. hdl_out/example holds its output.
name: example
code:
  n: 16
  rate: 7/8
  coupling: direct
decoder:
  window: 3
  llr_bits: 4
