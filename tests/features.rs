//! Parsing with features: counts against brute force, meanings, refusals and the debugger.

use std::collections::BTreeMap;

use crate::support::*;

const AGREEMENT: &str = "S -> NP[NUM=?n] VP[NUM=?n]
NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]
Det[NUM=sg] -> 'this'
Det[NUM=pl] -> 'these'
N[NUM=sg] -> 'dog'
N[NUM=pl] -> 'dogs'
N -> 'sheep'
VP[NUM=sg] -> 'barks' | 'put'
VP[NUM=pl] -> 'bark' | 'put'";

/// Its name, and the values of F and G. A value is a small letter, or a digit for a variable.
type Category = (char, [Option<char>; 2]);

struct Rule {
    lhs: Category,
    word: Option<char>,
    children: Vec<Category>,
}

fn text((name, values): &Category) -> String {
    let feature = |(feature, value): (&str, &Option<char>)| {
        value.map(|value| format!("{feature}={}{value}", if value.is_ascii_digit() { "?v" } else { "" }))
    };
    format!("{name}[{}]", ["F", "G"].into_iter().zip(values).filter_map(feature).collect::<Vec<_>>().join(", "))
}

/// The left side after unifying, with its variables numbered in order.
fn parent(rule: &Rule, children: &[Category]) -> Option<Category> {
    let mut bound: BTreeMap<(usize, char), (usize, char)> = BTreeMap::new();
    let resolve = |bound: &BTreeMap<_, _>, owner: usize, value: char| {
        let mut term = (if value.is_ascii_digit() { owner } else { 0 }, value);
        while let Some(&next) = bound.get(&term) {
            term = next;
        }
        term
    };
    for (at, (wanted, found)) in rule.children.iter().zip(children).enumerate() {
        (wanted.0 == found.0).then_some(())?;
        for (wanted, found) in wanted.1.into_iter().zip(found.1).filter_map(|(wanted, found)| wanted.zip(found)) {
            let (one, other) = (resolve(&bound, 0, wanted), resolve(&bound, at + 1, found));
            if one != other {
                let (variable, value) = if one.1.is_ascii_digit() { (one, other) } else { (other, one) };
                variable.1.is_ascii_digit().then_some(())?;
                bound.insert(variable, value);
            }
        }
    }
    let [f, g] = rule.lhs.1.map(|value| value.map(|value| resolve(&bound, 0, value)));
    let named =
        |term: Option<(usize, char)>, number| term.map(|term| if term.1.is_ascii_digit() { number } else { term.1 });
    Some((rule.lhs.0, [named(f, '1'), named(g, if f == g { '1' } else { '2' })]))
}

/// How many distinct trees each category has over some words.
fn trees(rules: &[Rule], words: &[char]) -> BTreeMap<Category, u64> {
    let mut found = BTreeMap::new();
    for rule in rules.iter().filter(|rule| words.len() == 1 && rule.word == Some(words[0])) {
        found.insert(parent(rule, &[]).unwrap(), 1);
    }
    for split in 1..words.len() {
        let rights = trees(rules, &words[split..]);
        for (left, lefts) in trees(rules, &words[..split]) {
            for (&right, rights) in &rights {
                let binary = rules.iter().filter(|rule| rule.word.is_none());
                let parents: std::collections::BTreeSet<_> =
                    binary.filter_map(|rule| parent(rule, &[left, right])).collect();
                for parent in parents {
                    *found.entry(parent).or_default() += lefts * rights;
                }
            }
        }
    }
    found
}

#[test]
fn counts_are_those_of_brute_force() {
    let mut random = fastrand::Rng::with_seed(15);
    let mut ambiguous = 0;
    for _ in 0..60 {
        let mut rules = Vec::new();
        for number in 0..9 {
            let mut category = || {
                let mut value = || random.choice([None, None, Some('u'), Some('v'), Some('1'), Some('2')]).unwrap();
                let values = [value(), value()];
                (random.choice(['S', 'A']).unwrap(), values)
            };
            let word = (number < 4).then(|| ['a', 'b'][number % 2]);
            let children = if word.is_some() { vec![] } else { vec![category(), category()] };
            rules.push(Rule { lhs: category(), word, children });
        }
        let mut bench = Bench::new("%start S");
        for rule in &rules {
            let children: Vec<String> =
                rule.children.iter().map(text).chain(rule.word.map(|word| format!("'{word}'"))).collect();
            bench.text(&format!("{} -> {}", text(&rule.lhs), children.join(" ")));
        }
        for algorithm in ["auto", "cky", "glr", "eisner-satta-n3"] {
            bench.text(&format!(":algorithm {algorithm}"));
            let words: Vec<char> = (0..random.usize(1..6)).map(|_| random.choice(['a', 'b']).unwrap()).collect();
            let count: u64 =
                trees(&rules, &words).iter().filter(|(category, _)| category.0 == 'S').map(|own| own.1).sum();
            let sentence = words.iter().map(char::to_string).collect::<Vec<_>>().join(" ");
            assert_eq!(bench.parse(&sentence)["count"], count.to_string(), "{}{sentence}", bench.lines);
            ambiguous += usize::from(count > 1);
        }
    }
    assert!(ambiguous > 40);
}

#[test]
fn a_prefix_is_followed_only_by_words_that_agree() {
    let answer = Bench::new(AGREEMENT).json(":prefix these");
    let mut next: Vec<&str> =
        answer["next"].as_array().unwrap().iter().map(|own| own["word"].as_str().unwrap()).collect();
    next.sort_unstable();
    assert_eq!(next, ["dogs", "sheep"]);
}

#[test]
fn patterns_decide_within_a_family_and_the_heaviest_family_stands() {
    let mut bench = Bench::new(
        "VP[F=?f] -> ^V[F=?f] N [0.5]\nVP[eats][F=?f] -> ^V[F=?f] N[stones] [0]\nVP[F=a] -> ^V N [0.25]
         V[F=a] -> 'eats'\nN -> 'stones' | 'figs'",
    );
    for algorithm in ["auto", "earley", "eisner-satta-n4", "eisner-spans"] {
        bench.text(&format!(":algorithm {algorithm}"));
        for (sentence, weight) in [("eats figs", 0.5f64), ("eats stones", 0.25)] {
            let answer = bench.parse(sentence);
            assert_eq!(answer["count"], "1");
            assert!((answer["log_total"].as_f64().unwrap() - weight.ln()).abs() < 1e-9, "{algorithm}: {answer}");
        }
    }
}

#[test]
fn a_variable_is_one_value_throughout_a_regular_rule() {
    let mut bench = Bench::new(
        "NP[G=?g] -> Det[G=?g]? A[G=?g]* ^N[G=?g] A[G=?g]*\nDet[G=f] -> 'la'\nN[G=f] -> 'casa'\nN -> 'artista'
         A[G=f] -> 'blanca'\nA[G=m] -> 'blanco'\nA -> 'grande'",
    );
    assert_eq!(bench.parse("la grande blanca casa grande")["count"], "1");
    assert_eq!(bench.parse("blanco artista blanca")["count"], "0");
    assert_has(&bench.text("grande artista blanco"), "A[G=m]  N[G=m]  A[G=m]");
    assert_has(&bench.text("la casa blanco"), "m comes from blanco (word 3)");
}

#[test]
fn a_gap_is_filled_once() {
    let mut bench = Bench::new(
        "S -> NP VP | NP S/NP\nS/?x -> NP VP/?x\nVP/?x -> 'see' NP/?x\nVP -> 'see' NP\nNP/NP ->\nNP -> 'who' | 'you'",
    );
    assert_eq!(bench.parse("who you see")["tree"], "(S (NP who) (S/NP (NP you) (VP/NP see (NP/NP))))");
    assert!(!bench.accepts("you see") && !bench.accepts("who you see you"));
}

#[test]
fn reduction_captures_no_variable() {
    let mut bench = Bench::new(
        r"S[SEM=<?s(?v(?o))>] -> NP[SEM=?s] V[SEM=?v] NP[SEM=?o]
          NP[SEM=<\Q.all x.(dog(x) -> Q(x))>] -> 'everydog'
          NP[SEM=<\Q.exists x.(cat(x) & Q(x))>] -> 'acat'
          NP[SEM=<\Q.Q(x)>] -> 'it'
          V[SEM=<\X y.X(\x.chase(y,x))>] -> 'chases'",
    );
    assert_eq!(bench.parse("everydog chases acat")["meaning"], "all x.(dog(x) -> exists z1.(cat(z1) & chase(x,z1)))");
    assert_eq!(bench.parse("it chases acat")["meaning"], "exists z1.(cat(z1) & chase(x,z1))");
}

#[test]
fn tuples_are_joined_and_sets_have_no_order() {
    let mut bench =
        Bench::new("S[SEM=(?a + WHERE + ?b)] -> A[SEM=?a] A[SEM=?b]\nA[SEM=(x, 'y z')] -> 'a'\nA[SEM=''] -> 'b'");
    assert_eq!(bench.parse("a b")["meaning"], "x y z WHERE");
    let mut bench = Bench::new(
        "S[M={?a + ?b}] -> A[M=?a] A[M=?b]\nS[M={?b + ?a + ?b}] -> A[M=?a] A[M=?b]\nA[M={p}] -> 'p'\nA[M={q}] -> 'q'",
    );
    assert_eq!(bench.parse("p q")["count"], "1");
}

#[test]
fn what_has_no_end_is_refused_with_its_rule() {
    for (grammar, problem, rule) in [
        ("S -> A\nA[N=[S=?n]] -> A[N=?n]\nA[N=0] -> 'a'", "grows without end", "A[N=[S=?n]] -> A[N=?n]"),
        ("S -> A\nA[N=(?n + ?n)] -> A[N=?n]\nA[N=(x)] -> 'a'", "makes a category grow", "A[N=(?n + ?n)]"),
        ("S -> A[F=?x, G=[H=?x]]\nA[F=?y, G=?y] -> 'a'", "cyclic", "S -> A[F=?x, G=[H=?x]]"),
        ("S[SEM=<?f(?f)>] -> A[SEM=?f]\nA[SEM=<\\P.P(P)>] -> 'a'", "never reduces", "S[SEM=<?f(?f)>]"),
        ("S[SEM=<?f(?f)>] -> A[SEM=?f]\nA[SEM=<\\P.P(P,P)>] -> 'a'", "never reduces", "S[SEM=<?f(?f)>]"),
        ("S[SEM=<f(?x)>] -> A[SEM=?x]\nA[SEM=[B=c]] -> 'a'", "into a lambda term", "S[SEM=<f(?x)>]"),
    ] {
        let error = Bench::new(grammar).attempt("a").unwrap_err().to_string();
        assert_has(&error, problem);
        assert_has(&error, rule);
    }
}

#[test]
fn counters_parse_and_have_no_prefixes() {
    let mut bench = Bench::new(
        "S -> A[N=?n] B[N=?n]\nA[N=0] ->\nB[N=0] ->\nA[N=[S=?n]] -> 'a' A[N=?n]\nB[N=[S=?n]] -> 'b' B[N=?n]",
    );
    assert!(bench.accepts(&format!("{}{}", "a ".repeat(120), "b ".repeat(120))));
    assert!(!bench.accepts("a a b"));
    assert_has(&bench.attempt(":prefix a").unwrap_err().to_string(), "endlessly many");
}

#[test]
fn a_failure_names_the_clash_and_its_repairs_work() {
    let mut bench = Bench::new(AGREEMENT);
    let text = bench.text("these dog barks");
    assert_has(&text, "NUM clashes in NP[NUM=?n] -> Det[NUM=?n] N[NUM=?n]");
    assert_has(&text, "pl comes from these (word 1)\n  sg comes from dog (word 2)");
    let why = bench.json(":why these dogs barks");
    assert_eq!(why["clashes"][0]["rule"], "S -> NP[NUM=?n] VP[NUM=?n]");
    assert_eq!(why["clashes"][0]["values"][1]["word"], "barks");
    assert_eq!(why["repairs"][0]["statements"][0], "S -> NP[NUM=?n] VP");
    for repair in why["repairs"].as_array().unwrap() {
        assert!(
            Bench::new(&format!("{AGREEMENT}\n{}", texts(&repair["statements"]).join("\n")))
                .accepts("these dogs barks")
        );
    }
}

#[test]
fn choices_ask_about_features() {
    let mut bench = Bench::new(&format!("{AGREEMENT}\nDet -> 'the'\nthe sheep put"));
    assert_eq!(bench.json(":choices")["choices"][0]["question"], "\"put\" as VP[NUM=pl]");
    assert_eq!(bench.json(":choose 1 no")["count"], "1");
}

#[test]
fn a_ground_grammar_has_the_same_parses() {
    let mut bench = Bench::new(&format!("{AGREEMENT}\nDet -> 'the'"));
    for form in ["ground", "cnf", "automata"] {
        bench.text(":use main");
        bench.text(&format!(":convert {form}"));
        assert!(bench.accepts("these sheep bark") && !bench.accepts("these sheep barks"));
    }
    bench.text(":use main-ground");
    assert_eq!(bench.parse("the sheep put")["count"], "2");
}
