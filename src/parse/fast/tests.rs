//! Each semiring of each fast recurrence against a recording engine, on random grammars.

use fastrand::Rng;

use super::split::{best_weights, portable_weights};
use super::*;
use crate::language::formats::load_text;
use crate::language::grammar::Grammar;
use crate::parse::parses::EngineKind;
use crate::parse::route::Route;
use crate::parse::semiring::add_uses;
use crate::parse::{Algorithm, CKY, EARLEY, N3, Parse, Parser, Request};
use crate::support::index::index_vec;
use crate::support::limits::Limits;

fn parser(text: &str) -> Parser {
    let grammar = Grammar::from_statements(load_text("test", text, Limits::default()).unwrap()).unwrap();
    Parser::new(&grammar, Limits::default()).unwrap()
}

fn pick<'a>(random: &mut Rng, choices: &'a str) -> &'a str {
    random.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

/// With unary cycles, some of which diverge, and with ties.
fn rules(random: &mut Rng) -> String {
    let mut text = String::from("S -> A B [0.5]\nA -> 'a' [0.5]\nB -> 'b'\n");
    for _ in 0..random.usize(4..10) {
        let children: Vec<&str> = (0..random.usize(1..4)).map(|_| pick(random, "S A B S A B 'a' 'b'")).collect();
        text += &format!("{} -> {} [{}]\n", pick(random, "S A B"), children.join(" "), pick(random, "1 0.5 0.3 0.1"));
    }
    text
}

/// With defaults, exceptions, forbidden moves and a token of two senses.
fn automata(random: &mut Rng) -> String {
    let mut text =
        String::from("_: start p\n_: final r [0.5]\nb: final q\na: final p\n%sense a = a [0.5] | b [0.25]\n");
    for _ in 0..random.usize(4..10) {
        let step = pick(random, "p->p:right p->q:right q->q:right q->r:right p->r:left q->r:left r->r:left");
        let step = step.replace("->", " -> ").replace(':', " ");
        let (head, dependent) = (pick(random, "_ _ a b"), pick(random, "_ _ a b"));
        text += &format!("{head}: {step} {dependent} [{}]\n", pick(random, "2 1 0.5 0.3 0"));
    }
    text
}

fn frames(random: &mut Rng) -> String {
    let frame = |head| format!("{head}: {} ^ {}\n", pick(random, "a* b? _* (a|b)?"), pick(random, "b* a? _* _?"));
    ["a", "b"].map(frame).concat()
}

fn is_close(a: Option<f64>, b: Option<f64>) -> bool {
    a.zip(b).map_or(a == b, |(a, b)| (a - b).abs() < 1e-8 * (1.0 + a.abs()))
}

fn shown(parser: &Parser, parse: &Parse) -> String {
    parse.phrase_tree(&parser.model, &parse.own_words(&parser.model), false).unwrap().penn()
}

/// Returns the count.
fn agree(parser: &Parser, algorithm: &'static Algorithm, tokens: &[String], context: &str) -> Count {
    let (model, request) = (&parser.model, Request { algorithm: Some(algorithm), ..Request::ALL });
    let (fast, _) = parser.summarise(tokens, request).unwrap();
    let mut recorded = parser.parse(tokens, request).unwrap();
    assert_eq!((fast.stats.engine, recorded.stats().engine), (EngineKind::Fast, EngineKind::Recording), "{context}");
    assert_eq!(fast.count, Some(recorded.count().unwrap()), "{context}");
    assert!(is_close(fast.log_total, recorded.log_total().unwrap()), "{context}");
    assert!(is_close(fast.log_best, recorded.best(model).unwrap().1), "{context}");
    fast.count.unwrap()
}

fn marginals_agree(parser: &Parser, tokens: &[String], context: &str) {
    let parses = parser.parse(tokens, Request { algorithm: Some(&EARLEY), ..Request::ALL }).unwrap();
    let [mut fast, mut recorded] = [(); 2].map(|()| index_vec![0.0; parser.model.productions.len()]);
    let total =
        parses.chart.goal.map(|goal| add_uses(&parses.chart.forest, &parses.order, goal, &mut recorded).unwrap());
    let fast_total = parser.add_uses(tokens, &mut fast).unwrap();
    if total == Some(f64::INFINITY) {
        return assert_eq!(fast_total, total, "{context}");
    }
    assert!(is_close(fast_total, total), "{context}");
    for (id, _) in parser.model.productions.iter_enumerated().filter(|(_, own)| own.source.is_some()) {
        assert!(is_close(Some(fast[id]), Some(recorded[id])), "{}: {context}", parser.model.rule(id));
    }
}

/// The ranking starts with the best-only search's parse, and still lists every parse once.
fn ties_agree(parser: &Parser, tokens: &[String], context: &str) {
    let all = |mut parses: crate::parse::Parses| -> Vec<String> {
        (0..).map_while(|rank| parses.nth(&parser.model, rank).unwrap()).map(|own| shown(parser, &own)).collect()
    };
    let mut ranked = all(parser.parse_ranked(tokens, Request::ALL).unwrap());
    let mut plain = all(parser.parse(tokens, Request::ALL).unwrap());
    assert_eq!(ranked.first(), all(parser.parse(tokens, Request::BEST).unwrap()).first(), "{context}");
    ranked.sort();
    plain.sort();
    assert_eq!(ranked, plain, "{context}");
}

/// Returns all the counts.
fn on_random_grammars(make: fn(&mut Rng) -> String, algorithm: &'static Algorithm) -> Vec<Count> {
    const MOST_LISTED: usize = 200;
    let mut counts = Vec::new();
    for seed in 0..30 {
        let random = &mut Rng::with_seed(seed);
        let text = make(random);
        let parser = parser(&text);
        for length in [0, 1, 2, 3, 4, 5, 6, 8] {
            let tokens: Vec<String> = (0..length).map(|_| pick(random, "a b").to_owned()).collect();
            let context = format!("{text}{tokens:?}");
            let count = agree(&parser, algorithm, &tokens, &context);
            marginals_agree(&parser, &tokens, &context);
            if count.at_most(MOST_LISTED) < MOST_LISTED {
                ties_agree(&parser, &tokens, &context);
            }
            counts.push(count);
        }
    }
    assert!(counts.iter().filter(|count| count.at_most(2) == 2).count() > 20);
    counts
}

#[test]
fn cky_agrees_with_the_recording_engine() {
    assert!(on_random_grammars(rules, &CKY).contains(&Count::Infinite));
}

#[test]
fn the_split_recurrence_agrees_with_the_recording_engine() {
    on_random_grammars(automata, &N3);
    on_random_grammars(frames, &N3);
}

#[test]
fn counts_are_exact_in_one_pass_of_residues_and_in_several() {
    // These are so ambiguous that a short sentence has an enormous count.
    let chains: String =
        (0..12).map(|link| format!("T{link} -> T{0} | U{0}\nU{link} -> T{0} | U{0}\n", link + 1)).collect();
    let rules = format!("S -> S S | T0\n{chains}T12 -> 'a'\nU12 -> 'a'");
    let frames = "_: _* ^ _*\n%sense a = a | b".to_owned();
    for (text, algorithm, lengths, bits) in [(rules, &CKY, [3, 8, 24], 300.0), (frames, &N3, [4, 12, 20], 53.0)] {
        let counts = lengths.map(|length| agree(&parser(&text), algorithm, &vec!["a".to_owned(); length], &text));
        assert!(counts[2].log() > bits * std::f64::consts::LN_2);
    }
}

#[test]
fn automata_without_states_give_the_same_tree_by_their_own_way() {
    let random = &mut Rng::with_seed(5);
    let mut by_own_way = 0;
    for round in 0..30 {
        let mut side = || {
            let choices = ["a", "b", "c"].map(|word| format!("{word} [{}]", pick(random, "1 1 0.5 0.3 0")));
            format!("({})*", choices.join(" | "))
        };
        let frames = ["a", "b", "c"].map(|head| format!("{head}: {} ^ {}\n", side(), side())).concat();
        let text = frames + ["", "%root a [0.5]\n%root c", "a: ^ b?"][round % 3];
        let parser = parser(&text);
        let tokens: Vec<String> = (0..40).map(|_| pick(random, "a b c").to_owned()).collect();
        let [own, planned] = [Request::BEST, Request::ALL].map(|request| parser.summarise(&tokens, request).unwrap().0);
        let [tree, planned_tree] = [&own, &planned].map(|found| found.best.as_ref().map(|best| shown(&parser, best)));
        assert_eq!((own.log_best, tree), (planned.log_best, planned_tree), "{text}");
        by_own_way += usize::from(own.best.is_some() && own.stats.inferences != planned.stats.inferences);
    }
    assert!(by_own_way > 12, "{by_own_way}");
}

#[test]
fn totals_are_right_where_floats_cannot_hold_them() {
    let tokens: Vec<String> = "a b a a b a b b a a b a".split(' ').map(str::to_owned).collect();
    for text in ["a: _ [log -500]* ^ _*\nb: _* ^ a [log 300]*", "a: _ [log -80]* ^ _ [log 80]*\nb: _ [log 80]* ^ _*"] {
        agree(&parser(text), &N3, &tokens, text);
    }
}

#[test]
fn the_portable_loops_fill_the_same_tables_as_the_vector_ones() {
    let mut random = Rng::with_seed(7);
    let mut text = String::from("_: start q\n_: final q\n_: final p\n");
    for (head, dependent) in (0..40).flat_map(|head| (0..40).map(move |dependent| (head, dependent))) {
        for step in ["q -> q right", "q -> p left", "p -> p left"] {
            text += &format!("w{head}: {step} w{dependent} [{}]\n", random.f64());
        }
    }
    let parser = parser(&text);
    let tokens: Vec<String> = (0..37).map(|word| format!("w{word}")).collect();
    let lattice = Lattice::new(&parser.model, &tokens).unwrap();
    let Ok(Route::Fast(Recurrence::Split(plan))) = parser.route(&lattice, None) else { panic!("not split") };
    let [vector, portable] = [best_weights, portable_weights]
        .map(|fill| fill(&plan, &lattice, &mut Forest::new(Keep::Best, Limits::default())).unwrap());
    assert!(vector == portable && vector.iter().filter(|weight| weight.is_finite()).count() > 4000);
}
