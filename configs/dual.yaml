# The recommended code on two cores.
code:
  n: 128
  rate: 7/8
  coupling: direct
decoder:
  window: 5
hardware:
  cores: 2
