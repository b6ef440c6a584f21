# A stand-alone (64, 48) polar code with a SCAN decoder and soft output.
name: polar
code:
  n: 64
  rate: 3/4
  coupling: none
hardware:
  soft_output: true
