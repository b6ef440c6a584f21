# The recommended code on two cores. 4-bit LLRs keep an LFE5U-85F easy to route.
code:
  n: 128
  rate: 7/8
  coupling: direct
decoder:
  window: 5
  llr_bits: 4
hardware:
  cores: 2
