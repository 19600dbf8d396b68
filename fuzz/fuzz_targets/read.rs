//! Every reader, behind the one door that picks a format by content. The corpus decides which is exercised.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| runvec::read_any_bytes(bytes, bytes.len() % 2 == 1));
