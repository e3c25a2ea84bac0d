#![no_main]

// The first byte picks the ending, which for some notations is the only sign.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    const ENDINGS: [&str; 9] = ["txt", "cfg", "gr", "ebnf", "gram", "pl", "ne", "py", "fcfg"];
    if let Some((&first, rest)) = bytes.split_first() {
        bilex_fuzz::grammar_file(&format!("input.{}", ENDINGS[usize::from(first) % ENDINGS.len()]), rest);
    }
});
