//! link-parser's dictionaries, with the files that lie beside them.

use crate::support::*;

const DICTIONARY: &str = r#"% A dictionary with a little of everything.
#define dictionary-locale C;
#define max-disjunct-cost 2.7;
UNLIMITED-CONNECTORS: W+ & Xp+ & S+;
LENGTH-LIMIT-1: YS+ & LL*+;
LEFT-WALL: W+ & {Xp+};
".": Xp-;
the a: D+;
big: A+;
<role>: (W- & Ss+) or O- or YS+;
<noun>: {@A-} & (D- or [()]headline) & <role>;
dog.n /xx/words/nouns: <noun>;
dogg: [dog.n]bad-spelling;
dogs.n: {@A-} & {D-} & ((W- & Sp+) or O-);
's: YS- & D+;
<NAMES>: <role>;
<NUMBERS>: ND+;
kg.u: ND- & O-;
it: W- & SF+;
sees.v: Ss- & O+;
rains.v: (Ss- or SF-) & {Z+};
hard: Zr-;
a_lot: O-;
a_lot: [O-];
#include "/xx/stems.dict";
"#;

const KNOWLEDGE: &str = r#"; Only `it` may rain hard.
DOMAIN_STARTER_LINKS: W
STARTING_LINK_TYPE_TABLE: W m
CONTAINS_ONE_RULES:
  Zr , SF SFI , "needs it" ,
  SF , Z , "needs an adverb"
"#;

fn dictionary() -> (Folder, Bench) {
    let folder = Folder::new();
    std::fs::create_dir_all(folder.path("xx/words")).unwrap();
    folder.write("xx/words/nouns", "cat.n eel.n\nowl.n\n");
    folder.write("xx/stems.dict", "walk.=: LLA+;\n=s.v: LLA- & Ss-;\n=.v: LLA- & Sp-;\n");
    folder.write("xx/4.0.affix", "\".\" \",\": RPUNC+;\nkg.u: UNITS+;\n's: SUF+;\n");
    folder.write("xx/4.0.regex", "<NUMBERS>: /^[0-9]+$/ % digits\n<NAMES>: !/^X/\n<NAMES>:\n  /^[[:upper:]]\\w*$/\n");
    folder.write("xx/4.0.dialect", "[default]\nlenient\n\n[lenient]\nbad-spelling: 0.5\n");
    folder.write("xx/4.0.knowledge", KNOWLEDGE);
    let bench = Bench::new(&format!(":load {}", folder.write("xx/4.0.dict", DICTIONARY)));
    (folder, bench)
}

fn alone(text: &str) -> Bench {
    let folder = Folder::new();
    Bench::new(&format!(":load {}", folder.write("g.dict", text)))
}

#[test]
fn text_is_cut_by_the_affixes_and_regex_classes() {
    let (_folder, mut bench) = dictionary();
    for (sentence, words) in [
        ("The dog sees a cat.", "the dog/n sees/v a cat/n ."),
        ("Émile's dog sees 20kg", "<NAMES> 's dog/n sees/v <NUMBERS> kg/u"),
        ("Ann sees Bob.", "<NAMES> sees/v <NAMES> ."),
    ] {
        let answer = bench.parse(sentence);
        assert_eq!((texts(&answer["words"]).join(" "), answer["count"].as_str()), (words.to_owned(), Some("1")));
    }
    assert_eq!(texts(&bench.parse("The dog sees Bob.")["forms"]), ["The", "dog", "sees", "Bob", "."]);
    assert!(!bench.accepts("Xena sees Bob") && !bench.accepts("Ann sees The dog"));
    assert_eq!(bench.parse("Ann sees a lot.")["count"], "2");
    bench.text("%link <NAMES>: W- & Ss+");
    assert!(!bench.accepts("Ann sees Bob"));
}

#[test]
fn a_stem_takes_a_suffix_even_an_empty_one() {
    let (folder, _) = dictionary();
    folder.write("xx/4.0.affix", "\".\": RPUNC+;\n=: INFIXMARK+;\n.=: STEMSUBSCR+;\n");
    let mut bench = Bench::new(&format!(":load {}", folder.path("xx/4.0.dict").display()));
    assert_eq!(texts(&bench.parse("the dog walks.")["words"])[2..], ["walk/=", "=s/v", "."]);
    assert_eq!(texts(&bench.parse("Dogs walk.")["words"])[1..], ["walk/=", "=/v", "."]);
    assert!(!bench.accepts("the dog walk") && !bench.accepts("the dog walk s"));
}

#[test]
fn dialects_and_length_limits_hold() {
    let (_folder, mut bench) = dictionary();
    assert_eq!(bench.parse("the dogg sees a cat")["log_best"], -0.5);
    assert!(!bench.accepts("dog sees cat"));
    bench.text("%define dialect headline = 0");
    assert!(bench.accepts("dog sees cat"));
    let far = |adjectives| format!("the {}dog sees Bob", "big ".repeat(adjectives));
    assert!(bench.accepts(&far(15)) && !bench.accepts(&far(16)));
}

#[test]
fn a_dictionary_bounds_the_greatest_cost_and_typed_links_the_sum() {
    let formulas = ["a: [[X+]] & [[Y+]]", "b: X-", "c: Y-", "d: [[[[X+]] & Y+]]"];
    let mut bench = alone(&(formulas.join(";\n") + ";"));
    assert_eq!(bench.parse("a b c")["log_best"], -4.0);
    assert!(!bench.accepts("d b c"));
    assert!(alone(&format!("#define max-disjunct-cost 4;\n{};", formulas.join(";"))).accepts("d b c"));
    assert!(!Bench::new(&formulas.map(|own| format!("%link {own}\n")).concat()).accepts("a b c"));
}

#[test]
fn a_caret_takes_both_in_either_order() {
    let mut bench = alone("v: X+ ^ Y+ ^ {Z+}; x: X-; y: Y-; z: Z-;");
    let accepted = ["v x y", "v y x", "v z y x", "v x y z", "v x z y"].map(|sentence| bench.accepts(sentence));
    assert_eq!(accepted, [true, true, true, true, false]);
}

#[test]
fn only_linkages_that_pass_are_counted() {
    let (_folder, mut bench) = dictionary();
    bench.text("%link it: W- & (SF+ or [Ss+])");
    let answer = bench.parse("it rains hard");
    assert_eq!((answer["count"].as_str(), answer["post_processed"].as_bool()), (Some("1"), Some(true)));
    assert_eq!(bench.json(":trees 5")["trees"].as_array().unwrap().len(), 1);
    assert_has(bench.json(":why")["broken"]["breaks"].as_str().unwrap(), "needs it");
    assert_eq!(bench.parse("it rains")["log_best"], -1.0);
    bench.says("Ann rains hard", "breaks the rule \"needs it\": a group with Zr must have one of SF, SFI");
    bench.text(":remove %define contains-one Zr 'needs it'");
    assert!(bench.accepts("Ann rains hard"));
}

#[test]
fn rules_look_at_groups_cycles_and_bounds() {
    let grammar =
        "%link a: W+ & {Y+}\n%link b: W- & {K-} & A+ & C+\n%link c: A-\n%link d: C- & B+ & {Y-}\n%link e: B-\n";
    let passes = |defines: &[&str]| {
        let defines: String = defines.iter().map(|define| format!("%define {define}\n")).collect();
        let mut bench = Bench::new(&format!("{grammar}{defines}"));
        bench.parse("a b c d e")["count"].as_str().unwrap().to_owned()
    };
    assert_eq!(passes(&[]), "2");
    assert_eq!(passes(&["cycle m = W"]), "1");
    assert_eq!(passes(&["cycle m = W", "IGNORE_THESE_LINKS = Y"]), "0");
    // With Y there is a way round, by which C's domain holds the link A too.
    assert_eq!(passes(&["DOMAIN_STARTER_LINKS = W", "contains-none A m = B"]), "0");
    assert_eq!(passes(&["DOMAIN_STARTER_LINKS = W C", "contains-none A m = B"]), "2");
    assert_eq!(passes(&["DOMAIN_STARTER_LINKS = W C", "contains-one A m = B"]), "0");
    assert_eq!(passes(&["DOMAIN_STARTER_LINKS = C", "STARTING_LINK_TYPE_TABLE = C s", "bounded s m"]), "1");
}

#[test]
fn with_too_many_to_check_the_count_says_so() {
    let mut bench = Bench::new("%link s: [A+] or B+\n%link w: (A- or B- or C-) & {@C+}\n%define cycle m = B");
    let sentence = format!("s{}", " w".repeat(14));
    let answer = bench.parse(&sentence);
    assert_eq!((answer["count"].as_str(), answer["post_processed"].as_bool()), (Some("1485800"), Some(false)));
    bench.says(&sentence, "before post-processing");
    assert_eq!((answer["log_best"].as_f64(), answer["breaks"].as_str()), (Some(-1.0), None));
    bench.says(":tree 2", "breaks the rule");
}

#[test]
fn null_links_are_counted_whatever_the_costs() {
    let mut bench =
        Bench::new("%define max-disjunct-cost = 1e6\n%link a: {[X+]50000} & Z+\n%link b: X-\n%link c: Z-\n%link x: Q+");
    assert_eq!(bench.json(":why a b x c")["partial"]["skipped"].as_array().unwrap().len(), 1);
    assert_eq!(bench.json(":why a x x x b x x c")["partial"]["skipped"].as_array().unwrap().len(), 5);
}

#[test]
fn why_names_the_connectors_without_a_partner() {
    let mut bench = Bench::new("%link the: D+\n%link dogs: D- & {Sp+}\n%link barks: Ss-");
    bench.says(":why the dogs barks", "barks finds no partner for: Ss- dogs has Sp+, which does not match");
    assert_eq!(bench.json(":why")["partial"]["skipped"][0]["unmatched"][0]["connector"], "Ss-");
}

#[test]
fn show_expands_the_macros() {
    let (_folder, mut bench) = dictionary();
    bench.says(":show dog.n", "= {@A-} & (D- or [()]headline) & ((W- & Ss+) or O- or YS+)");
    bench.says(":show contains-one", "%define contains-one SF 'needs an adverb' = Z");
}

#[test]
fn a_batch_file_marks_bad_sentences() {
    let (folder, _) = dictionary();
    folder.write("t.batch", "!echo\n% good\nThe dog sees Bob.\n*Ann rains hard\n* the sees\n:Ann sees a lot\n");
    folder.bilex("test xx/4.0.dict t.batch", "").expect(0, "4 of 4");
}

#[test]
fn all_of_it_is_exported_and_edits_are_written_back() {
    let (folder, mut bench) = dictionary();
    let whole = folder.path("whole.bilex").display().to_string();
    bench.text(&format!(":export {whole}"));
    assert_eq!(Bench::new(&format!(":load {whole}")).listing(), bench.listing());
    for line in ["%link eel.n: [dog.n]bad-spelling or (X+ ^ Y+)", "%link big: {E-} & A+", ":write"] {
        bench.text(line);
    }
    assert_eq!(folder.read("xx/words/nouns"), "cat.n\nowl.n\n");
    assert_eq!(folder.read("xx/4.0.dict"), DICTIONARY.replace("big: A+", "big: {E-} & A+"));
    assert!(folder.read("xx/stems.dict").ends_with("eel.n: [dog.n]bad-spelling or (X+ ^ Y+);\n"));
}

#[test]
fn what_is_written_back_is_defined_before_it_is_used() {
    let folder = Folder::new();
    let text = "<m>: A+;\na: <m>;\nb: B+;\nc.v: C+;\n<n>: A- or B- or C-;\nd: <n>;\n";
    let mut bench = Bench::new(&format!(":load {}", folder.write("g.dict", text)));
    for line in ["%link <new>: B+", "%link <m>: <m> or <new>", "%link b: b or c.v", ":write"] {
        bench.text(line);
    }
    let written = "<new>: B+;\n<m>: A+ or <new>;\na: <m>;\nc.v: C+;\n<n>: A- or B- or C-;\nd: <n>;\nb: B+ or c.v;\n";
    assert_eq!(folder.read("g.dict"), written);
    bench.text("%link <m>: <n>");
    bench.refuses(":write", "not-applicable", "needs <m> to be defined before a");
}

#[test]
fn in_a_large_dictionary_a_word_is_mended_after_its_like() {
    let mut lines = String::from_iter((0..200).map(|word| format!("%link w{word}: X+\n")));
    lines += "%link she: S+\n%link it: O-\n%link sleeps.v: S-\n%link sees.v eats.v: S- & O+";
    assert_eq!(
        Bench::new(&lines).json(":why she sleeps it")["repairs"][0]["statements"][0],
        "%link sleeps/v: S- or sees.v"
    );
}

#[test]
fn defines_as_they_were_first_saved_still_open() {
    Folder::new()
        .bilex(&format!("test {}", in_checkout("tests/fixtures/defines.bilex").display()), "")
        .expect(0, "3 of 3");
}

#[test]
fn what_links_cannot_do_is_said() {
    let mut bench = Bench::new("%link dogs: S+\n%link bark: S-");
    assert_eq!(bench.json(":generate 1")["longest"], 8);
    assert_has(&Folder::new().bilex("", "%link dogs: S+\n:export dogs.cfg").expect(2, "NLTK"), "rules of links");
}

#[test]
fn a_mistake_in_any_of_the_files_has_its_place() {
    for (file, text, place, message) in [
        ("4.0.regex", "% c\n<A>: /(/\n", "4.0.regex:2", "unclosed group"),
        ("4.0.regex", "<A> /a/", "4.0.regex:1", "no regex class"),
        ("4.0.knowledge", "A: \0\0\0 B", "4.0.knowledge", "not a text file"),
        ("4.0.affix", "\n\".\" RPUNC+;", "4.0.affix:2", "no colon"),
        ("4.0.dialect", "[default]\nheadline: much\n", "4.0.dialect:2", "= COST"),
        ("4.0.knowledge", "CONTAINS_ONE_RULES:\n A , \"m\"\n", "4.0.knowledge:2", "3 parts"),
        ("stems.dict", "a: later;\nlater: A+;", "stems.dict:1", "no word that is defined before"),
    ] {
        let (folder, _) = dictionary();
        folder.write(&format!("xx/{file}"), text);
        assert_has(&folder.bilex("test xx/4.0.dict", "").expect(2, place), message);
    }
    let mut bench = Bench::new("");
    bench.refuses("%link dog: D & S+", "syntax", "no direction");
    bench.refuses("%define RPUNK = '.'", "syntax", "nothing called RPUNK");
}
