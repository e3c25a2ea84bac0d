//! Grammars made from grammars. Each conversion gives ordinary statements.

mod automata;
mod cnf;
pub mod constructions;
mod ground;
pub mod normal;
pub mod rescale;
mod rules;
mod split;
mod split_head;
mod table;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::language::formats::Noted;
use crate::language::grammar::{Body, Child, Claim, Grammar, Kind, Name, Pattern, Rule, Statement, Weight};
use crate::parse::model::{Capability, Cat, Model};
use crate::parse::prepared::Prepared;
use crate::support::error::{Error, Kind as ErrorKind, Result};

pub struct Conversion {
    pub name: &'static str,
    pub summary: &'static str,
    /// The kind that it starts from. A grammar of the other kind is converted first.
    from: Kind,
    keeps_counts: bool,
    run: fn(&Prepared) -> Result<Noted<Vec<Statement>>>,
}

pub static CONVERSIONS: [Conversion; 6] = [
    Conversion {
        name: "rules",
        summary: "automata to bilexical rules",
        from: Kind::Automata,
        keeps_counts: true,
        run: rules::convert,
    },
    Conversion {
        name: "automata",
        summary: "rules to head automata",
        from: Kind::Rules,
        keeps_counts: true,
        run: automata::convert,
    },
    Conversion {
        name: "split",
        summary: "split automata, with no spurious ambiguity",
        from: Kind::Automata,
        keeps_counts: false,
        run: split::convert,
    },
    Conversion {
        name: "split-head",
        summary: "a CFG with each word cut in two",
        from: Kind::Automata,
        keeps_counts: true,
        run: split_head::convert,
    },
    Conversion {
        name: "cnf",
        summary: "Chomsky normal form",
        from: Kind::Rules,
        keeps_counts: false,
        run: cnf::convert,
    },
    Conversion {
        name: "ground",
        summary: "a plain CFG, with every pattern spelt out",
        from: Kind::Rules,
        keeps_counts: true,
        run: ground::convert,
    },
];

impl Conversion {
    fn run_on(&self, prepared: &Prepared, kind: Kind) -> Result<Noted<Vec<Statement>>> {
        if prepared.grammar.has_features() && self.name != "ground" {
            let ground = Grammar::from_statements(ground::convert(prepared)?.value)?;
            return self.run_on(&Prepared::new(ground, prepared.limits), kind);
        }
        if kind == self.from {
            return (self.run)(prepared);
        }
        let other = if self.from == Kind::Automata { automata::convert(prepared)? } else { rules::convert(prepared)? };
        (self.run)(&Prepared::new(Grammar::from_statements(other.value)?, prepared.limits))
    }

    pub fn apply(&self, prepared: &Prepared) -> Result<Noted<Vec<Statement>>> {
        let kind =
            prepared.grammar.kind().ok_or_else(|| Error::usage("the grammar has no rules or automata to convert"))?;
        kind.require(Capability::Conversion)?;
        if kind.to_string() == self.name {
            return Err(Error::usage(format!("the grammar is made of {kind} already")));
        }
        let mut converted = match self.run_on(prepared, kind) {
            Err(error) if error.is(ErrorKind::Limit) => return Err(error.because("the result would be too large:")),
            outcome => outcome?,
        };
        if prepared.model()?.has_regular_rules() {
            converted.notes.push("regular right sides are spelt out one child at a time, under new names".to_owned());
        }
        if prepared.model()?.layers.scorer.is_some() {
            converted.notes.push("%scorer is left out, so only the automata's own weights remain".to_owned());
        }
        if prepared.model()?.has_labels && self.name != "split" {
            let fate = if self.name == "split-head" { "are left out" } else { "have become categories" };
            converted.notes.push(format!("rules name no relations, so the labels {fate}"));
        }
        let still_holds = |claim: &Claim| match claim {
            Claim::Accepted(_) => true,
            Claim::Count(_) => self.keeps_counts,
            Claim::Prefix(_) => self.name != "split-head",
            Claim::Tree(_) => false,
        };
        converted.value.extend(copied(
            &prepared.grammar,
            |body| matches!(body, Body::Expect { claim, .. } if still_holds(&claim.0)),
        ));
        converted.value.extend(copied(&prepared.grammar, |body| matches!(body, Body::Tokens(_) | Body::Case(_))));
        Ok(converted)
    }
}

fn copied(grammar: &Grammar, is_wanted: impl Fn(&Body) -> bool) -> impl Iterator<Item = Statement> {
    grammar
        .statements()
        .filter(move |statement| is_wanted(&statement.body))
        .map(|statement| Statement { origin: None, ..statement.clone() })
}

/// Adds the grammar's classes, senses, bigrams and transducers, and keeps its vocabulary the same.
fn with_layers(prepared: &Prepared, mut statements: Vec<Statement>, notes: &[&str]) -> Result<Noted<Vec<Statement>>> {
    let (grammar, model) = (&prepared.grammar, prepared.model()?);
    statements.extend(copied(grammar, |body| matches!(body, Body::Sense { .. } | Body::Bigram(..) | Body::Fst { .. })));
    if statements.iter().any(|statement| statement.body.has_pattern(|pattern| matches!(pattern, Pattern::Class(_)))) {
        statements.extend(copied(grammar, |body| matches!(body, Body::Member { .. })));
    }
    if !model.layers.unknown.is_empty() || statements.iter().any(|statement| reads_unnamed_words(&statement.body)) {
        // A word that is no longer named anywhere would drop out of what those patterns cover.
        let mut named = FxHashSet::default();
        for Statement { body, .. } in &statements {
            if !matches!(body, Body::Fst { .. } | Body::Bigram(..)) {
                body.visit_patterns(&mut |pattern| _ = named.insert(pattern));
            }
        }
        let words = model.lexicon.vocabulary().map(|word| model.lexicon.word(word));
        let lost = words.filter(|&word| !named.contains(&Pattern::Word(word)));
        let class = Names::of_classes(grammar).fresh("other");
        statements.extend(lost.map(|word| Statement::from(Body::Member { class, word })));
    }
    Ok(Noted { value: statements, notes: notes.iter().map(|&note| note.to_owned()).collect() })
}

fn reads_unnamed_words(body: &Body) -> bool {
    let is_general = |pattern: Pattern| !matches!(pattern, Pattern::Word(_) | Pattern::Root);
    match body {
        Body::Rule(rule) => rule.children.iter().any(|child| child.category.is_none() && is_general(child.pattern)),
        _ => body.kind().is_some() && body.has_pattern(is_general),
    }
}

/// A rule with its head marked if it has a choice of heads.
fn rule(lhs: Name, children: Vec<Child>, head: usize, log_weight: f64) -> Statement {
    let marked = children.len() > 1;
    Body::Rule(Rule { marked, ..Rule::new(lhs, Pattern::Any, children, head) }).weighing(Weight::from_log(log_weight))
}

/// What a category is called in the result, where a part of a regular rule needs a name of its own.
fn stem(model: &Model, cat: Cat) -> String {
    /// Past this, a number tells two categories apart.
    const LONGEST: usize = 80;
    let features = model.features_of(cat).map(|own| own.compact()).unwrap_or_default();
    // These are the marks that a name can have without backticks, here and in NLTK.
    let spelt = |mark: char| match mark {
        '[' | '(' => "<".to_owned(),
        ']' | ')' => ">".to_owned(),
        '=' => "-".to_owned(),
        ',' => "^".to_owned(),
        '+' | '?' => String::new(),
        '-' => "not_".to_owned(),
        _ => if mark.is_alphanumeric() { mark } else { '_' }.to_string(),
    };
    let features: String = features.chars().take(LONGEST).map(spelt).collect();
    format!("{}{features}{}", model.name(cat), if model.is_part(cat) { "_part" } else { "" })
}

fn start(name: Name) -> Statement {
    Body::starting_at(name, Pattern::Any).into()
}

/// Hands out names that differ from each other.
#[derive(Default)]
struct Names {
    taken: FxHashSet<Name>,
    next_number: FxHashMap<Name, usize>,
}

impl Names {
    fn of_classes(grammar: &Grammar) -> Names {
        let mut names = Names::default();
        for statement in grammar.statements() {
            if let Body::Member { class, .. } = statement.body {
                names.taken.insert(class);
            }
            statement.body.visit_patterns(&mut |pattern| match pattern {
                Pattern::Class(name) => _ = names.taken.insert(name),
                Pattern::Word(word) => names.taken.extend(word.tag),
                _ => {}
            });
        }
        names
    }

    fn fresh(&mut self, stem: &str) -> Name {
        let mut name = Name::from(stem);
        let number = self.next_number.entry(name).or_insert(1);
        while !self.taken.insert(name) {
            *number += 1;
            name = format!("{stem}-{number}").into();
        }
        name
    }
}
