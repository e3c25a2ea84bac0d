//! Arc scores from outside the grammar, against enumeration.

use crate::algorithms::ALGORITHMS;
use crate::brute_force::{automata, rules};
use crate::support::*;
use fastrand::Rng;
use serde_json::{Value, json};

/// By head and then dependent, with the root first on both sides. `None` forbids.
type Matrix = Vec<Vec<Option<f64>>>;
/// Heads counted from 1, and a weight.
type Tree = (Vec<usize>, f64);

/// The first algorithms after `auto` do not know their heads.
const REFUSING: std::ops::Range<usize> = 1..6;

/// A sentence with more parses takes long to list, and shows nothing new.
const MOST_TREES: usize = 24;

fn matrix(random: &mut Rng, length: usize) -> Matrix {
    let mut cell = || (random.usize(..8) > 0).then(|| random.f64() * 4.0 - 2.0);
    (0..=length).map(|_| (0..=length).map(|_| cell()).collect()).collect()
}

/// Of all the ways to give each word a head, those in which a head dominates all that its arcs cover.
fn projective_trees(length: usize) -> Vec<Vec<usize>> {
    let base = length + 1;
    let all =
        (0..base.pow(length as u32)).map(|code| (0..length).map(|at| code / base.pow(at as u32) % base).collect());
    let is_tree = |heads: &Vec<usize>| {
        let upwards = |word: usize| std::iter::successors(Some(word), |&at| at.checked_sub(1).map(|at| heads[at]));
        let is_under = |word: usize, head: usize| upwards(word).take(base).any(|above| above == head);
        (1..base).all(|word| {
            let head = heads[word - 1];
            is_under(word, 0) && (head.min(word) + 1..head.max(word)).all(|between| is_under(between, head))
        })
    };
    all.filter(is_tree).collect()
}

/// The heads in an automaton's tree such as `(b (a a) b)`.
fn heads_of(tree: &str) -> Vec<usize> {
    let mut heads = Vec::new();
    // For each open bracket, its own word and its dependents.
    let mut open: Vec<(usize, Vec<usize>)> = vec![(0, Vec::new())];
    for piece in tree.replace(')', " )").split_whitespace() {
        if piece.starts_with('(') {
            open.push((0, Vec::new()));
        } else if piece == ")" {
            let (head, dependents) = open.pop().unwrap();
            for dependent in dependents {
                heads[dependent - 1] = head;
            }
            open.last_mut().unwrap().1.push(head);
        } else {
            heads.push(0);
            open.last_mut().unwrap().0 = heads.len();
        }
    }
    heads
}

fn listed(bench: &mut Bench) -> Vec<Tree> {
    bench.json(":trees 2000")["trees"].as_array().unwrap().iter().map(|parse| tree(parse, "log_weight")).collect()
}

fn tree(parse: &Value, weight: &str) -> Tree {
    (serde_json::from_value(parse["heads"].clone()).unwrap(), parse[weight].as_f64().unwrap().exp())
}

/// Returns how many parses there are, unless the algorithm does not apply.
fn agrees(bench: &mut Bench, matrix: &Matrix, rest: &str, unscored: &[Tree]) -> Option<usize> {
    let weigh = |(heads, weight): &Tree| {
        let log: Option<f64> = heads.iter().zip(1..).map(|(&head, word)| matrix[head][word]).sum();
        Some((heads.clone(), weight * log?.exp()))
    };
    let mut expected: Vec<Tree> = unscored.iter().filter_map(weigh).collect();
    let line = format!(":scores {} {rest}", json!(matrix));
    let context = format!("{}{line}", bench.lines);
    let answer: Value = match bench.attempt(&line) {
        Ok(report) => serde_json::from_str(&report.json()).unwrap(),
        Err(error) if error.kind() == "not-applicable" => return None,
        Err(error) => panic!("{context}\n{error}"),
    };
    assert_eq!(answer["count"], expected.len().to_string(), "{context}");
    let best = bench.json(":scores --best");
    assert_eq!(best["accepted"], !expected.is_empty(), "{context}");
    if expected.is_empty() {
        return Some(0);
    }
    let total: f64 = expected.iter().map(|tree| tree.1).sum();
    assert!(is_close(answer["log_total"].as_f64().unwrap().exp() / total, 1.0), "{context}");
    let is_same = |a: &Tree, b: &Tree| a.0 == b.0 && is_close(a.1 / b.1, 1.0);
    let heaviest = expected.iter().map(|tree| tree.1).fold(0.0, f64::max);
    for best in [&answer, &best].map(|own| tree(own, "log_best")) {
        assert!(is_close(best.1 / heaviest, 1.0) && expected.iter().any(|own| is_same(own, &best)), "{context}");
    }
    let mut found = listed(bench);
    assert!(found.windows(2).all(|pair| pair[0].1 >= pair[1].1 * (1.0 - 1e-9)), "not best first: {context}");
    for trees in [&mut found, &mut expected] {
        trees.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    }
    assert!(found.len() == expected.len() && found.iter().zip(&expected).all(|(a, b)| is_same(a, b)), "{context}");
    let marginals = bench.json(":scores --marginals")["marginals"].clone();
    for head in 0..matrix.len() {
        for word in 1..matrix.len() {
            let share: f64 = expected.iter().filter(|tree| tree.0[word - 1] == head).map(|tree| tree.1 / total).sum();
            assert!(is_close(marginals[head][word].as_f64().unwrap(), share), "{head} to {word}: {context}");
        }
    }
    Some(expected.len())
}

#[test]
fn with_no_grammar_it_is_projective_decoding() {
    let random = &mut Rng::with_seed(1);
    for (length, known) in [(1, 1), (2, 2), (3, 7), (4, 30), (5, 143)] {
        let several: Vec<Tree> = projective_trees(length).into_iter().map(|heads| (heads, 1.0)).collect();
        let mut single = several.clone();
        single.retain(|tree| tree.0.iter().filter(|&&head| head == 0).count() == 1);
        assert_eq!(single.len(), known);
        // Listing is what takes the time, so the longest sentence is for `auto` alone.
        for (at, algorithm) in ALGORITHMS.iter().enumerate().take(if length < 5 { usize::MAX } else { 1 }) {
            let mut bench = Bench::new(&format!(":algorithm {algorithm}"));
            for (rest, trees) in [("", &single), ("--multi-root", &several), (&"a ".repeat(length), &single)] {
                let found = agrees(&mut bench, &matrix(random, length), rest, trees);
                assert_eq!(found.is_none(), REFUSING.contains(&at), "{algorithm}");
            }
        }
    }
}

/// `cases` gives a grammar's text, and some sentences with their parses.
fn against_enumeration(cases: impl Fn(u64) -> (String, Vec<(String, Vec<Tree>)>)) {
    let mut ambiguous = [0; ALGORITHMS.len()];
    for seed in 0..16 {
        let (random, (grammar, mut sentences)) = (&mut Rng::with_seed(seed), cases(seed));
        random.shuffle(&mut sentences);
        sentences.retain(|(_, trees)| trees.len() <= MOST_TREES);
        sentences.sort_by_key(|(_, trees)| trees.len() < 3);
        let mut bench = Bench::new(&grammar);
        for (sentence, trees) in sentences.iter().take(2) {
            let matrix = matrix(random, sentence.split(' ').count());
            for (at, algorithm) in ALGORITHMS.iter().enumerate() {
                bench.lines.clone_from(&grammar);
                // An algorithm may be refused for the whole grammar.
                let chosen = bench.attempt(&format!(":algorithm {algorithm}")).ok();
                let found = chosen.and_then(|_| agrees(&mut bench, &matrix, sentence, trees));
                assert!(found.is_none() || !REFUSING.contains(&at), "{algorithm} ignored the scores");
                ambiguous[at] += usize::from(found > Some(1));
            }
        }
    }
    assert!(ambiguous.iter().enumerate().all(|(at, &met)| met >= 3 || REFUSING.contains(&at)), "{ambiguous:?}");
}

#[test]
fn automata_constrain_the_scores() {
    against_enumeration(|seed| {
        let grammar = automata::Grammar::random(seed, seed % 3 > 0);
        let case = |words: &Vec<&str>| {
            let trees = grammar.trees(words)?.into_iter().map(|(tree, weight)| (heads_of(&tree), weight));
            Some((words.join(" "), trees.collect()))
        };
        (grammar.text(), strings(4)[1..].iter().step_by(5).filter_map(case).collect())
    });
}

/// The enumerator of rules gives no heads, so the parses are those that Earley lists without scores.
#[test]
fn rules_constrain_the_scores() {
    against_enumeration(|seed| {
        let text = rules::Grammar::random(seed, seed % 3 > 0, false).text();
        let mut bench = Bench::new(&format!("{text}\n:algorithm earley"));
        let case = |words: &Vec<&str>| {
            let count: usize = bench.parse(&words.join(" "))["count"].as_str()?.parse().ok()?;
            (1..=MOST_TREES).contains(&count).then(|| (words.join(" "), listed(&mut bench)))
        };
        let cases = strings(4)[1..].iter().step_by(5).filter_map(case).collect();
        (text, cases)
    });
}

#[test]
fn every_form_of_a_matrix_means_the_same() {
    let folder = Folder::new();
    let forms = [
        "[[0, 1], [null, 0.5], [2, null]] a b".to_owned(),
        "[[NaN, 0, 1], [9, -Infinity, 0.5], [9, 2, NaN]] a b".to_owned(),
        "[[0, 0, 2], [1, 0.5, 0]] --transposed a b".to_owned(),
        r#"{"tokens": ["a", "b"], "weights": [[1, 2.718281828], [0, 1.648721271], [7.389056099, 0]]}"#.to_owned(),
        r#"{"text": "a b", "scores": [[0, -1e30, 2], [1, 0.5, "-inf"]], "transposed": true, "id": 7}"#.to_owned(),
        folder.write("m.tsv", "# heads by row\r\n0\t1\r\n-inf\t.5\r\n2\tnull\r\n") + " a b",
        folder.write("m.csv", "1, 2.718281828\n0, 1.648721271\n7.389056099, 0\n") + " a b --weights",
        folder.write("m.txt", "0 1\n\n 0  5e-1\n2 0"),
        folder.write("m.json", "{\n\"scores\": [[0, 1],\n[0, 0.5], [2, 0]]\n}\n") + " a b",
    ];
    for form in forms {
        let answer = Bench::new("").json(&format!(":scores {form}"));
        assert_eq!(answer["heads"], json!([2, 0]), "{form}");
        assert!(is_close(answer["log_total"].as_f64().unwrap(), (3f64.exp() + 0.5f64.exp()).ln()), "{form}");
    }
}

#[test]
fn a_bad_matrix_is_refused_with_its_place_and_changes_nothing() {
    let folder = Folder::new();
    let mut bench = Bench::new(":scores [[0,1],[0,0],[2,0]] a b");
    for (rest, kind, part) in [
        ("[[0,1],[0,0]] a b", "usage", "2 by 2, which does not fit 2 tokens"),
        ("[[0,1],[0],[2,0]] a b", "syntax", "row 2 has 1 number"),
        ("[[0,1],[0,NaN],[2,0]] a b", "usage", "row 2, column 2: the arc from `a` to `b` is NaN"),
        ("[[Infinity],[0]] a", "usage", "the arc from the root to `a` is infinite"),
        ("[[1e10],[0]] a", "usage", "is too large"),
        ("--weights [[-1],[0]] a", "usage", "is negative"),
        ("[[true],[0]] a", "syntax", "row 1, column 1: `true` is not a number"),
        ("[[0],[0] a", "syntax", "not JSON"),
        ("[]", "usage", "no tokens"),
        ("--wieghts [[0],[0]] a", "usage", "no flag"),
        (r#"{"tokens": ["a"], "score": [[0],[0]]}"#, "syntax", "no field `score`"),
        (r#"{"tokens": [""], "scores": [[0],[0]]}"#, "syntax", "token 1 is blank"),
        (r#"{"tokens": ["a"], "scores": [[0],[0]]} b"#, "usage", "their own sentence"),
        (&folder.write("m.tsv", "0\t1\n0\t0,5\n2\t0"), "syntax", "m.tsv:2:3: `0,5` is not a number"),
        (&folder.write("n.txt", "0 1\n\n0 nan\n2 0"), "usage", "n.txt:3: row 2, column 2"),
    ] {
        bench.refuses(&format!(":scores {rest}"), kind, part);
    }
    assert_eq!(bench.parse("a b")["log_best"], 3.0);
}

#[test]
fn the_scores_stay_with_their_sentence_and_are_never_ignored() {
    let mut bench = Bench::new(":scores [[0,1],[0,null],[2,0]] a b\na: ^ b [0.5]?\nb: a? ^");
    assert_eq!(bench.json(":best a b")["log_best"], 3.0);
    bench.says(":weights", "(the arc scores)");
    assert_eq!(bench.json(":compare")["agree"], true);
    assert_eq!(bench.parse("b").get("scored"), None);
    bench.text("%root a");
    bench.says("a b", "the arc scores forbid");
    bench.refuses(":why", "not-applicable", "arc scores forbid");
    bench.refuses(":chart cky", "not-applicable", "cannot use arc scores");
    bench.text(":scores off");
    assert_eq!(bench.parse("a b")["count"], "1");
    let mut plain = Bench::new("S -> S S | 'a'\n:scores [[0,0,0],[0,0,1],[0,0,0],[0,0,0]] a a a");
    plain.says(":choices", "(73%)");
    for (grammar, part) in [
        ("%link a: A+\n%link b: A-", "link grammar"),
        ("S -> 'a' E 'b'\nE -> ''", "empty rule"),
        ("S -> 'c'\n%fst f start 0\n%fst f final 0\n%fst f 0 -> 0 c : a b", "one word for each token"),
    ] {
        Bench::new(grammar).refuses(":scores [[0,1],[0,0],[2,0]] a b", "not-applicable", part);
    }
}

#[test]
fn a_session_replays_without_the_matrix_file() {
    let folder = Folder::new();
    folder.write("m.txt", "0 1\n0 0\n2 0\n");
    folder.bilex("", ":scores m.txt a b --marginals\n:trees\n:save s.session").expect(0, "likeliest heads");
    std::fs::remove_file(folder.path("m.txt")).unwrap();
    folder.bilex("replay s.session --check", "").expect(0, "");
}

#[test]
fn the_filter_answers_each_line() {
    let folder = Folder::new();
    let good = r#"{"tokens": ["New York", "$"], "scores": [[0, 1], [0, 0], [2, 0]]}"#;
    let output = folder.bilex("parse --scores - --top 5 --marginals", format!("{good}\n[[0]\n{good}")).expect(2, "");
    let answers: Vec<Value> = output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(answers.iter().map(|answer| answer["ok"] == true).collect::<Vec<_>>(), [true, false, true]);
    assert_eq!(answers[0]["trees"][1]["heads"], json!([0, 1]));
    assert!(is_close(answers[2]["marginals"][0][1].as_f64().unwrap(), 1.0 / (1.0 + 3f64.exp())));
    folder.bilex("parse --scores - --format conllu", good).expect(0, "1 New York _ X _ _ 2 dep");
    folder.write("g.bilex", "%sense _ = w\n_: ^ x=_*");
    folder.bilex("parse g.bilex --scores - --best", good).expect(0, r#""heads":[0,1],"labels":["root","x"]"#);
    folder.bilex("parse", "").expect(2, "GRAMMAR");
}
