# The recommended code on two cores.
# For an LFE5U-85F, give `synth` the flag `--placer static`.
code:
  n: 128
  rate: 7/8
  coupling: direct
decoder:
  window: 5
hardware:
  cores: 2
