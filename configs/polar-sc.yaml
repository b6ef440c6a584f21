# A stand-alone (128, 96) polar code with an SC decoder, one codeword a clock.
name: polar
code:
  n: 128
  k: 96
  coupling: none
decoder:
  algorithm: sc
