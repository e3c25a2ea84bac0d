#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // Anything else is a script, which reads from the disk.
    if bytes.starts_with(b"{\"") {
        bilex_fuzz::read(":replay --check", "input.session", bytes);
    }
});
