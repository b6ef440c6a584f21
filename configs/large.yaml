# The longest code within an LFE5U-85F's resources, where block RAM runs out first. It has not been routed.
code:
  n: 256
  rate: 7/8
  coupling: direct
decoder:
  window: 5
  llr_bits: 4
hardware:
  ram_delay: 16
