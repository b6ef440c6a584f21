# The recommended code on two cores.
code:
  n: 128
  k: 112
  coupling: direct
decoder:
  window: 5
hardware:
  cores: 2
