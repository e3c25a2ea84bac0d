#![no_main]

/// Commands that name a file get only plain names. The editor is never opened, and limits stay low.
fn is_confined(line: &str) -> bool {
    let letters: String = line.chars().filter(char::is_ascii_graphic).collect();
    let names = |words: &[&str]| words.iter().any(|word| letters.contains(word));
    let takes_file = names(&[":load", ":export", ":save", ":replay", ":draw", ":test", ":train", ":reestimate"]);
    !(takes_file && names(&["/", "~", "..", "\\"]) || names(&[":edit", ":reset", ":replay", "max-"]))
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut session = bilex_fuzz::session();
    for line in text.lines().take(40).filter(|line| is_confined(line)) {
        bilex_fuzz::run(&mut session, line);
    }
    for file in std::fs::read_dir(".").into_iter().flatten().flatten() {
        _ = std::fs::remove_file(file.path());
    }
});
