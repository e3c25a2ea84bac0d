//! Transitions and slots that name their relation.

use crate::algorithms::ALGORITHMS;
use crate::support::*;
use serde_json::{Value, json};

const FRAMES: &str =
    "%class n = a b\n%root v\nv: nsubj=@n ^ (obj=@n [0.5] | obj=b [0.4] | obl:tmod=@n [0.25] | b [0.1])?";
const AUTOMATON: &str = "%class n = a b\n%root v\nv: start V\nv: final S\nv: V -> P right obj=@n [0.5]
v: V -> P right obj=b [0.4]\nv: V -> P right obl:tmod=@n [0.25]\nv: V -> P right b [0.1]\nv: P -> S left nsubj=_";

/// The last word's label in each parse of `a v b`, with the parse's weight in hundredths.
fn analyses(bench: &mut Bench) -> Vec<(Value, f64)> {
    bench.parse("a v b");
    let one =
        |parse: &Value| (parse["labels"][2].clone(), (parse["log_weight"].as_f64().unwrap().exp() * 100.0).round());
    bench.json(":trees 9")["trees"].as_array().unwrap().iter().map(one).collect()
}

fn expected() -> Vec<(Value, f64)> {
    vec![(json!("obj"), 40.0), (json!("obl:tmod"), 25.0), (Value::Null, 10.0)]
}

#[test]
fn only_those_with_one_label_compete_under_every_algorithm() {
    for grammar in [FRAMES, AUTOMATON] {
        for algorithm in ALGORITHMS {
            let mut bench = Bench::new(&format!("{grammar}\n:algorithm {algorithm}"));
            assert_eq!(analyses(&mut bench), expected(), "{}", bench.lines);
            assert_eq!(bench.parse("a v b")["count"], "3");
            assert_eq!(bench.json(":best a v b")["labels"], json!(["nsubj", "root", "obj"]));
        }
        let mut bench = Bench::new(grammar);
        let text = bench.text("a v b");
        assert!(text.contains("nsubj") && !text.contains("spurious"), "{text}");
        bench.says(":diff", "obl:tmod");
        bench.says(":choices", "as obj");
    }
    assert!(Bench::new("a: b ^").parse("b a").get("labels").is_none());
}

#[test]
fn labels_are_exported_and_converted() {
    for grammar in [FRAMES, AUTOMATON] {
        let folder = Folder::new();
        let file = folder.path("out.bilex").display().to_string();
        let mut bench = Bench::new(&format!("{grammar}\n:export {file}"));
        let mut again = Bench::new(&format!(":load {file}"));
        assert_eq!(again.listing(), bench.listing());
        assert_eq!(analyses(&mut again), expected());
        bench.text(":convert split");
        assert_eq!(analyses(&mut bench), expected());
        for form in ["rules", "ground"] {
            let mut converted = Bench::new(grammar);
            converted.says(&format!(":convert {form}"), "rules name no relations");
            let answer = converted.parse("a v b");
            assert_eq!(answer["count"], "3");
            assert!(is_close(answer["log_total"].as_f64().unwrap().exp(), 0.75));
        }
    }
}

#[test]
fn a_label_is_part_of_its_statement() {
    let mut bench = Bench::new(AUTOMATON);
    bench.text(":remove v: V -> P right obj=b");
    assert_eq!(analyses(&mut bench)[0], (json!("obj"), 50.0));
    assert!(bench.attempt(":remove v: V -> P right @n").is_err());
    bench.says("v: V -> P right @n [0]", "overrides none");
    bench.text(":rename obl:tmod obl");
    bench.says(":find obl", "right obl=@n");
    let listing = Bench::new("v: x = (a | y=b c)* ^ 'p.q'=_ größe=d").listing();
    assert_eq!(listing, ["v: (x=a | y=b x=c)* ^ 'p.q'=_ größe=d"]);
    bench.refuses("v: _=a ^", "syntax", "a relation's name");
    bench.refuses("v: 'a b'=a ^", "syntax", "a relation's name");
    bench.refuses("v: @n=obj ^", "syntax", "not expected");
}
