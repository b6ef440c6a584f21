# The longest code that an LFE5U-85F holds; block RAM runs out first.
code:
  n: 256
  rate: 7/8
  coupling: direct
decoder:
  window: 5
  llr_bits: 4
hardware:
  ram_delay: 16
