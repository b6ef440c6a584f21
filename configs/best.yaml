# The strongest rate-3/4 code that scripts/search-best.sh found at N <= 256.
code:
  n: 256
  rate: 7/8
  coupling: direct
  interleaver_seed: 2
decoder:
  window: 10
  llr_bits: 6
  amplitude: 14
  alpha: 0.67
