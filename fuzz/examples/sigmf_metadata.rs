#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| polarstair::fuzz::sigmf_metadata(bytes));
