# Every key, as resolved. `polarstair generate config.yaml --out .` builds this folder again.
# To change the core, edit a copy, and remove the keys that should follow the others: k, frozen,
# list, amplitude, alpha, alpha_b and weakest.
name: "example"
code:
  n: 16
  k: 14
  coupling: direct
  interleaver: rnd
  interleaver_seed: 1
  frozen: [0, 1]
  crc_bits: 0
decoder:
  algorithm: scan
  window: 3
  iterations: 1
  list: 1
  reduction: false
  arithmetic: fixed
  llr_bits: 4
  amplitude: 4.5
  alpha: 0.73828125
  alpha_b: 1.0
  weakest: [0, 7]
  reverse: true
hardware:
  cores: 1
  logic_depth: 6
  ram_width: 36
  ram_delay: 8
  soft_output: false
  clock_mhz: 125.0
