# The paper's figure on the CRC: SCANL with a 3-bit CRC and decoding reduction.
code:
  n: 128
  rate: 7/8
  interleaver: frz
  crc_bits: 3
decoder:
  algorithm: scanl
  window: 10
  iterations: 4
  list: 8
  reduction: true
