//! Prints the table of docs/performance.md. `cargo bench --bench table -- NAME...` runs some parts.

mod context_free;
mod features;
mod growth;
mod harness;
mod links;
mod repairs;
mod scale;
mod surprisal;
mod treebanks;

use harness::Outcome;

type Part = fn() -> Outcome;

const PARTS: [(&str, Part); 22] = [
    ("nltk", context_free::against_nltk),
    ("edit", context_free::edit_and_reparse),
    ("llncky", context_free::against_llncky),
    ("feed", context_free::feeding),
    ("alvey", features::against_nltk),
    ("alvey-edit", features::edit_and_reparse),
    ("cubic", growth::cubic_against_quintic),
    ("lexicon", growth::with_the_lexicon),
    ("senses", growth::with_senses),
    ("scalar", growth::against_a_scalar_loop),
    ("ewt", treebanks::dependencies),
    ("udpipe", treebanks::against_udpipe),
    ("parse", treebanks::parse_against_best),
    ("gum", treebanks::brackets),
    ("feed-trained", surprisal::feeding),
    ("perplexity", surprisal::perplexity),
    ("english", links::english),
    ("german", links::german),
    ("why", repairs::deletions),
    ("load", scale::loading),
    ("tenfold", scale::ten_times_the_size),
    ("ctrl-c", scale::interrupting),
];

fn main() -> Outcome {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let scratch = tempfile::tempdir()?;
    std::env::set_current_dir(&scratch)?;
    println!("| Work | Measured |\n|---|---|");
    for (name, part) in PARTS.into_iter().filter(|part| wanted.is_empty() || wanted.iter().any(|own| own == part.0)) {
        if let Err(why) = part() {
            println!("| {name} | not run: {why} |");
        }
    }
    Ok(())
}
