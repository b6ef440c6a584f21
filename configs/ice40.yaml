# A short code for the iCE40 HX8K.
code:
  n: 32
  rate: 7/8
  coupling: direct
decoder:
  window: 5
  llr_bits: 4
hardware:
  ram_width: 16
  clock_mhz: 80
