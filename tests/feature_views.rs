//! How features and meanings are shown, and what `:check` says of them.

use serde_json::json;

use crate::support::*;

fn example(name: &str, sentence: &str) -> Bench {
    Bench::new(&format!(":example {name}\n{sentence}"))
}

#[test]
fn a_tree_shows_agreement_that_comes_from_above() {
    let mut bench = Bench::new("S -> D[N=?n] X[N=?n]\nD -> 'the'\nX[N=pl] -> 'dogs'");
    let parse = bench.parse("the dogs");
    assert_eq!(parse["tree"], "(S (D the) (X dogs))");
    assert_eq!(parse["categories"], json!(["S", "D[N=pl]", "X[N=pl]"]));
    assert_eq!(parse.get("meaning"), Some(&json!(null)));
    bench.says(":tree", "D[N=pl]  X[N=pl]");
    bench.says(":tree brackets", "(S (D[N=pl] the) (X[N=pl] dogs))");
    bench.says(":draw tree svg", ">N=pl</text>");
    bench.says(":draw tree tex", r"[{{D}\\\scriptsize{N=pl}}");
}

#[test]
fn a_plain_grammar_has_a_null_meaning_and_nothing_more() {
    let mut bench = Bench::new("S -> 'a'");
    let parse = bench.parse("a");
    assert_eq!((parse.get("meaning"), parse.get("categories")), (Some(&json!(null)), None));
    bench.refuses(":features", "usage", "has no features");
    bench.refuses(":meaning", "usage", "has no features");
}

#[test]
fn long_structures_are_cut_to_fit() {
    let features: Vec<String> = (0..25).map(|number| format!("F{number}=value")).collect();
    let mut bench = Bench::new(&format!("S -> A A\nA[{}] -> 'a'\na a", features.join(", ")));
    for line in [":tree", ":tree outline", ":tree brackets"] {
        let text = bench.text(line);
        assert!(text.lines().all(|line| line.len() <= 80), "{text}");
        assert_has(&text, ",...]");
        assert_has(&text, ":features CATEGORY shows a node whole");
    }
    assert_eq!(bench.text(":features A 2").matches("value").count(), 25);
    bench.says(":draw tree svg", "and 20 more");
}

#[test]
fn a_node_is_found_by_category_or_word() {
    let mut bench = example("agreement", "who does she see");
    assert_has(&bench.json(":tree")["categories"].to_string(), "S[+INV]/NP");
    assert_eq!(bench.json(":features")["features"], json!({"*type*": "S", "INV": true}));
    let she = bench.json(":features she");
    assert_eq!((&she["span"], &she["features"]["AGR"]["NUM"]), (&json!([2, 3]), &json!("sg")));
    assert_eq!(bench.json(":features NP 2")["category"], "NP/NP");
    bench.refuses(":features NP 3", "usage", "there is no NP 3");
    bench.refuses(":features Auxx", "usage", "no category or word Auxx");
    bench.says(":draw features she tex", r"\textrm{CASE} & \textit{nom}");
    bench.says(":draw features NP 1 svg", ">nom</text>");
    bench.says(":draw features svg", ">INV</text>");
}

#[test]
fn a_meaning_is_shown_with_its_composition() {
    let mut bench = example("meanings", "Mira rows");
    bench.says(":tree", "meaning: row(mira)");
    assert_eq!(bench.json(":trees")["trees"][0]["meaning"], "row(mira)");
    let steps = bench.json(":meaning")["steps"].clone();
    assert_has(steps[0]["composition"].as_str().unwrap(), r"\P.P(mira)");
    assert_eq!((&steps[2]["meaning"], &steps[2]["depth"]), (&json!(r"\x.row(x)"), &json!(1)));
    Folder::new().bilex("parse meanings --format text", "Mira rows").expect(0, "meaning: row(mira)");
}

#[test]
fn a_store_has_a_reading_for_each_scope() {
    let mut bench = Bench::new(
        r"S[SEM=[CORE=<see(?a, ?b)>, STORE=(?s + ?t)]] -> NP[CORE=?a, STORE=?s] 'sees' NP[CORE=?b, STORE=?t]
NP[CORE=<@x>, STORE=(<bo(\P.all y.P(y), @x)>)] -> 'everyone'
NP[CORE=<@x>, STORE=(<bo(\P.exists y.P(y), @x)>)] -> 'someone'
everyone sees someone",
    );
    let mut readings = texts(&bench.json(":meaning")["readings"]);
    readings.sort();
    assert!(matches!(&readings[..], [first, second] if first.starts_with("all") && second.starts_with("exists")));
}

#[test]
fn a_difference_names_features_and_meanings() {
    let only = example("agreement", "she sees the sheep").json(":diff")["only"].to_string();
    assert_has(&only, r#"N \"sheep\" has AGR.NUM=sg"#);
    assert_has(&only, r#"N \"sheep\" has AGR.NUM=pl"#);
    let only = example("meanings", "a dog near a boat near Omar barks").json(":diff")["only"].to_string();
    assert_eq!(only.matches("meaning exists").count(), 2);
}

const AGREEING: &str = "S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=sing] -> 'she'
NP[NUM=plur] -> 'they'
VP[NUM=sing] -> 'rows'
VP[NUM=plur] -> 'row'";

#[test]
fn check_tells_slips_from_remarks() {
    for (line, message, is_fault) in [
        ("NP[NUMM=sing] -> 'he' | 'it'", "the feature NUMM is used nowhere else; is it a typo for NUM?", true),
        ("NP[NUM=sign] -> 'he'", "the value sign of NUM is used nowhere else; is it a typo for sing?", true),
        ("VP[NUM=n] -> 'rowed'", "the value n of NUM is used nowhere else; is it a typo for ?n?", true),
        ("NP[NUM=dual] -> 'both'", "the value dual of NUM is used nowhere else", false),
        ("NP[NUM=a_x] -> 'he'\nVP[NUM=a_x] -> 'is'\nNP[NUM=b_x] -> 'I'", "b_x of NUM", false),
        ("NP[CASE=nom] -> 'he'", "the feature CASE is used nowhere else", false),
        ("VP[NUM=?n] -> VP[NUM=?m] 'well'", "?n, ?m each occur once", true),
        ("VP[NUM=?n] -> 'rowed'", "?n occurs once", false),
        ("S -> NP[NUM=dual] VP[NUM=dual]", "can never apply", true),
        ("VP[NUM=?n] -> VP[NUM=?n]", "can rewrite to itself", true),
    ] {
        let report = Bench::new(&format!("{AGREEING}\n{line}")).attempt(":check").unwrap();
        assert_has(&report.json(), message);
        assert_eq!(report.passed(), !is_fault, "{line}");
    }
}

#[test]
fn check_is_quiet_about_what_is_meant() {
    for line in [
        "VP[NUM=?_any] -> 'rowed'",
        "NP -> 'all' NP[NUM=?n]+ 'too'",
        "NP[NUM=?n] -> 'only' NP[NUM=?n] | 'you'",
        "NP[STEM=cat] -> 'cat'\nNP[STEM=cab] -> 'cab'",
        // By their names alone, these would be a cycle and a wrong sum.
        "NP[NUM=plur] -> NP[NUM=sing]",
        "NP[NUM=sing] -> 'she' [0.6]\nNP[NUM=plur] -> 'they' [0.6]",
    ] {
        assert_eq!(Bench::new(&format!("{AGREEING}\n{line}")).json(":check")["findings"], json!([]), "{line}");
    }
}
