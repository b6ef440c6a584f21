# A stand-alone (128, 96) polar code with an SC decoder, one codeword a clock.
name: polar
code:
  n: 128
  rate: 3/4
  coupling: none
decoder:
  algorithm: sc
