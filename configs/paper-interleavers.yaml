# The paper's figure on interleavers: N = 256, R = 5/6, a window of 10.
code:
  n: 256
  rate: 5/6
  interleaver: trs
decoder:
  window: 10
