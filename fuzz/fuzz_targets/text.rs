//! World files, control points and well-known text.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| runvec::read_any_text(bytes));
