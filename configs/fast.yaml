# The recommended code on three cores, which 4-bit LLRs let an LFE5U-85F hold.
code:
  n: 128
  rate: 7/8
  coupling: direct
decoder:
  window: 5
  llr_bits: 4
hardware:
  cores: 3
  ram_delay: 24
