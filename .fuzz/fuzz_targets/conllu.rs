#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| bilex_fuzz::treebank("input.conllu", bytes));
