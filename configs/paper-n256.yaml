# The paper's figure on N, at N = 256: SCAN with four iterations.
code:
  n: 256
  rate: 7/8
  interleaver: frz
decoder:
  window: 5
  iterations: 4
