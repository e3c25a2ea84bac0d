//! The table of algorithms: what each applies to, and which is fastest.

use super::cfg::{earley, earley_table, glr, incremental, left_corner};
use super::heads::dependencies::Layout;
use super::heads::{Automata, n3, n4, n4_agenda, naive, naive_fast, spans, split_head};
use crate::parse::forest::{Forest, ItemId};
use crate::parse::lattice::Lattice;
use crate::parse::model::{Capability, Model, Obstacle};
use crate::support::error::{Error, Result};
use crate::support::wording;

type HeadParser = fn(&Automata, &Lattice, &mut Forest) -> Result<Option<ItemId>>;

/// How an algorithm is run when it records, which also says what it needs.
#[derive(Clone, Copy)]
pub enum Engine {
    Cky,
    /// It can also take a word at a time.
    LeftToRight(incremental::Start),
    /// Every constituent must have a head, and if `split`, every automaton must be split.
    Heads {
        parse: HeadParser,
        split: bool,
        in_order: bool,
        layout: Layout,
    },
    Link,
}

/// One of the fast recurrences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Cky,
    Split,
}

pub struct Algorithm {
    pub name: &'static str,
    pub summary: &'static str,
    /// How to read its chart.
    pub legend: &'static str,
    pub engine: Engine,
    /// Whether it takes a lattice with a cycle.
    pub reads_cycles: bool,
    /// Its fast form, which runs where no chart is wanted.
    pub fast: Option<Family>,
}

impl PartialEq for Algorithm {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

const fn row(name: &'static str, engine: Engine, summary: &'static str, legend: &'static str) -> Algorithm {
    Algorithm { name, summary, legend, engine, reads_cycles: false, fast: None }
}

const fn whole(parse: HeadParser, in_order: bool) -> Engine {
    Engine::Heads { parse, split: false, in_order, layout: Layout::Heads }
}

const fn split(parse: HeadParser, layout: Layout) -> Engine {
    Engine::Heads { parse, split: true, in_order: true, layout }
}

const DOTTED: &str = "A -> B . C is a rule read as far as the dot; rules that begin alike share an item";
const HOOKS: &str = "tree[A,i,h,j] is an A over positions i to j headed by h; hookL[A,C,i,j,h] is a dependent over i to j that will turn a C headed by h into an A";
const SPANS: &str = "in [i,j,q1,q2,b1,b2,s], q1 and q2 are the states of i and j facing inwards, b1 and b2 say that i or j has its parent inside, and s that the span is simple";

pub static CKY: Algorithm =
    Algorithm { fast: Some(Family::Cky), ..row("cky", Engine::Cky, "bottom-up; n^3, or n^5 with head words", DOTTED) };
pub static EARLEY: Algorithm = Algorithm {
    reads_cycles: true,
    ..row("earley", Engine::LeftToRight(earley::start), "left to right, predicting as it goes", DOTTED)
};
pub static LEFT_CORNER: Algorithm =
    row("left-corner", Engine::LeftToRight(left_corner::start), "left to right, with prediction compiled in", DOTTED);
static GLR: Algorithm = row(
    "glr",
    Engine::LeftToRight(glr::start),
    "tabular LR(0), its table filled on demand",
    "an LR state is a vertex of the stack; A -> B < C is a reduction that has popped what follows the <",
);
static EARLEY_TABLE: Algorithm = row(
    "earley-table",
    Engine::LeftToRight(earley_table::start),
    "Earley by table look-up (Nederhof and Satta)",
    "T[i,j] is all the dotted rules over a span as one state; the other items are read off those",
);
pub static N4: Algorithm = row("eisner-satta-n4", whole(n4::parse, true), "n^4, by hooks", HOOKS);
static N4_AGENDA: Algorithm =
    row("eisner-satta-n4-agenda", whole(n4_agenda::parse, false), "n^4, with halves filtering the hooks", HOOKS);
pub static N3: Algorithm = Algorithm {
    fast: Some(Family::Split),
    ..row(
        "eisner-satta-n3",
        split(n3::parse, Layout::Heads),
        "n^3 for split grammars, by half phrases",
        "right[h,j,q] and left[i,h,q,s] are halves of h's phrase, in state q with flip state s; rightward and leftward join a head to a dependent that still lacks its far half",
    )
};
static SPANS_PLAIN: Algorithm = Algorithm {
    reads_cycles: true,
    ..row("eisner-spans", split(spans::parse, Layout::Spans), "n^3 for split grammars, by spans", SPANS)
};
static SPANS_FAST: Algorithm = Algorithm {
    reads_cycles: true,
    ..row("eisner-spans-fast", split(spans::parse_fast, Layout::Spans), "the same with one open state in a link", SPANS)
};
static NAIVE: Algorithm = row(
    "naive-n5",
    split(naive::parse, Layout::Heads),
    "the n^5 baseline",
    "[h,i,j,ql,qr] is positions i to j headed by h, with the states of its left and right automata",
);
static NAIVE_FAST: Algorithm = row(
    "naive-n5-fast",
    split(naive_fast::parse, Layout::Heads),
    "the n^5 baseline with one state in an item",
    "[h,i,j,side,q] is positions i to j headed by h, growing to that side in state q",
);
static SPLIT_HEAD: Algorithm = row(
    "split-head-cky",
    split(split_head::parse, Layout::Heads),
    "n^4: CKY with each word cut in two",
    "L[h,q,i,j] and R[h,q,i,j] are the halves of h's phrase over positions i to j in state q, and X is a whole one",
);
pub static LINK: Algorithm = row(
    "link",
    Engine::Link,
    "n^3 spans for link grammars",
    "in [i,j,q1,q2,...], q1 and q2 number the states of i's right and j's left connectors, and F means that side is done",
);

pub static ALGORITHMS: [&Algorithm; 14] = [
    &CKY,
    &EARLEY,
    &LEFT_CORNER,
    &GLR,
    &EARLEY_TABLE,
    &N4,
    &N4_AGENDA,
    &N3,
    &SPANS_PLAIN,
    &SPANS_FAST,
    &NAIVE,
    &NAIVE_FAST,
    &SPLIT_HEAD,
    &LINK,
];

impl Algorithm {
    /// `None` for `auto`.
    pub fn named(name: &str) -> Result<Option<&'static Algorithm>> {
        let found = ALGORITHMS.into_iter().find(|algorithm| algorithm.name == name);
        if found.is_some() || name == "auto" {
            return Ok(found);
        }
        let all = format!("the algorithms are {}", wording::listed(Algorithm::names(), usize::MAX));
        Err(Error::usage(format!("there is no algorithm `{name}`")).hint(wording::did_you_mean(
            name,
            Algorithm::names(),
            &all,
        )))
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        std::iter::once("auto").chain(ALGORITHMS.iter().map(|algorithm| algorithm.name))
    }

    fn needs(&self) -> Capability {
        if matches!(self.engine, Engine::Link) { Capability::Links } else { Capability::Trees }
    }

    pub fn needs_heads(&self) -> bool {
        matches!(self.engine, Engine::Heads { .. })
    }

    /// Whether it finishes each item before using it, and so can forget the runners-up as it records.
    pub(super) fn is_in_order(&self) -> bool {
        matches!(self.engine, Engine::Heads { in_order: true, .. } | Engine::Link)
    }

    /// How to start it on input that comes a word at a time.
    pub fn left_to_right(&self) -> Result<incremental::Start> {
        if let Engine::LeftToRight(start) = self.engine {
            return Ok(start);
        }
        let others = ALGORITHMS.iter().filter(|other| matches!(other.engine, Engine::LeftToRight(_)));
        Err(Error::not_applicable(format!("{} does not read left to right", self.name))
            .hint(format!("use {}", wording::listed(others.map(|other| other.name), usize::MAX))))
    }

    fn refusal(&self, because: String, instead: &str) -> Error {
        Error::not_applicable(format!("{} does not apply: {because}", self.name)).hint(instead)
    }

    /// Refuses a grammar of the wrong kind, or one in which some constituent has no head.
    pub fn check_grammar(&self, model: &Model) -> Result<()> {
        let instead = "`:algorithm earley` takes any rules, and `:algorithm auto` picks for you";
        if !model.has(self.needs()) {
            return Err(match self.needs() {
                Capability::Links => {
                    self.refusal(format!("it parses link grammars, and this one is made of {}", model.kind), instead)
                }
                _ => self.refusal("this is a link grammar".to_owned(), "use `:algorithm link` or `:algorithm auto`"),
            });
        }
        if self.needs_heads()
            && let Some(obstacle) = model.obstacle()?
        {
            return Err(self.refusal(obstacle.describe(model), instead));
        }
        Ok(())
    }

    pub(super) fn check(&self, model: &Model, lattice: &Lattice) -> Result<()> {
        self.check_grammar(model)?;
        if lattice.scores.is_some() && !self.needs_heads() {
            let because = "its items do not say which token is the head, so it cannot use arc scores".to_owned();
            return Err(self.refusal(because, "use `:algorithm auto`, or a head-driven one such as `eisner-satta-n4`"));
        }
        if lattice.is_cyclic && !self.reads_cycles {
            let because = "a transducer deletes words in a loop, so the lattice has a cycle".to_owned();
            let instead = if model.has(Capability::Links) {
                "break the loop"
            } else {
                "use `:algorithm earley` or `:algorithm eisner-spans`"
            };
            return Err(self.refusal(because, instead));
        }
        Ok(())
    }

    pub(super) fn check_automata(&self, model: &Model, automata: &Automata) -> Result<()> {
        if matches!(self.engine, Engine::Heads { split: true, .. })
            && let Some(because) = automata.why_not_split(model)
        {
            return Err(self.refusal(because, "use `:algorithm eisner-satta-n4`, or try `:convert split`"));
        }
        Ok(())
    }
}

impl Obstacle {
    pub fn describe(&self, model: &Model) -> String {
        match *self {
            Obstacle::EmptyRule(rule) if model.regular_rule(model.production(rule)).is_some() => {
                format!("{} can be empty, and then has no head word", model.rule(rule))
            }
            Obstacle::EmptyRule(rule) => format!("the empty rule {} has no head word", model.rule(rule)),
            Obstacle::UnaryCycle(rule) => format!("{} lies on a cycle of unary rules", model.rule(rule)),
        }
    }
}

/// Past these lengths a table with a cell for every span costs more than the parse itself may.
pub const LONG_FOR_CKY: usize = 400;
pub const LONG_FOR_HEADS: usize = 1500;

/// Long rules share their prefixes in a CFG parser, and not in an automaton.
const MANY_LONG_RULES: usize = 300;

/// What `auto` records with, and the automata if they had to be built to decide.
pub fn fastest(model: &Model, lattice: &Lattice) -> Result<(&'static Algorithm, Option<Automata>)> {
    let length = lattice.positions.len();
    if lattice.scores.is_some() {
        super::scores::require_heads(model)?;
        return fastest_by_heads(model, lattice);
    }
    if model.has(Capability::Links) {
        return Ok((&LINK, None));
    }
    if lattice.is_cyclic || length > LONG_FOR_HEADS {
        return Ok((&EARLEY, None));
    }
    let shapes = (!model.is_plain).then(|| model.shapes()).transpose()?;
    if shapes.is_some_and(|shapes| shapes.heads_matter())
        && model.long_rules < MANY_LONG_RULES
        && model.obstacle()?.is_none()
    {
        return fastest_by_heads(model, lattice);
    }
    Ok((if length > LONG_FOR_CKY { &EARLEY } else { &LEFT_CORNER }, None))
}

fn fastest_by_heads(model: &Model, lattice: &Lattice) -> Result<(&'static Algorithm, Option<Automata>)> {
    let words = lattice.words();
    let automata = Automata::new(model, &words, &words, true)?;
    Ok(if automata.why_not_split(model).is_none() { (&N3, Some(automata)) } else { (&N4, None) })
}
