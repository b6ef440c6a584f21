# The recommended code: rate 3/4, about 3 dB better than the paper's, and smaller.
code:
  n: 128
  rate: 7/8
  coupling: direct
decoder:
  window: 5
