# A whole end of a link on an LFE5U-25F: packets at 250 Mb/s each way, for an Eb/N0 of 2.8 dB or more.
code:
  n: 64
  rate: 7/8
  rows: 128
  coupling: direct
  interleaver_seed: 3
decoder:
  window: 10
  llr_bits: 5
  amplitude: 7
  alpha: 0.7
  alpha_on: beta
  keep_saturated: true
hardware:
  ram_delay: 0
  lut_delay: 4
  clock_mhz: 110
link:
  data_bits: 32
  line_bits: 4
  line_mhz: 86
  packets: true
  registers: axi-lite
