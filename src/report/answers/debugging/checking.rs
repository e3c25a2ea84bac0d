//! What `:check` and `:test` found.

use std::fmt;

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording::{self, counted};

const MOST_FINDINGS: usize = 10;
const MOST_VARIABLES: usize = 6;

/// The names in these are as they are written in a grammar.
pub enum Problem {
    NoRules(String),
    BareWord(String),
    NoFormula(String),
    EmptyClass(String),
    NoStartState {
        transducer: String,
    },
    NoFinalState {
        transducer: String,
    },
    UnproductiveCategory(String),
    UnproductiveState(String),
    UnreachableCategory(String),
    UnreachableState(String),
    Cycle(String),
    EmptyRepeat,
    Sum {
        group: String,
        sum: f64,
    },
    Unmatched(String),
    NotSplit {
        why: String,
    },
    ForeignWord,
    ForbidsNothing,
    InNoSentence,
    NeverDecides,
    NoHeadFits,
    UnusedMacro(String),
    TooCostly(String),
    Unusable {
        why: String,
    },
    LoneFeature(String),
    LoneValue {
        feature: String,
        value: String,
    },
    /// They could agree if they are in different categories of the rule.
    LoneVariables {
        names: Vec<String>,
        could_agree: bool,
    },
    NeverUnifies,
}

impl Problem {
    pub fn kind(&self) -> &'static str {
        use Problem::*;
        match self {
            NoRules(_) | BareWord(_) | NoFormula(_) | NoStartState { .. } | NoFinalState { .. } => "undefined",
            EmptyClass(_) => "empty-class",
            UnproductiveCategory(_) | UnproductiveState(_) => "unproductive",
            UnreachableCategory(_) | UnreachableState(_) => "unreachable",
            Cycle(_) | EmptyRepeat => "cycle",
            Sum { .. } => "sum",
            Unmatched(_) => "unmatched",
            NotSplit { .. } => "not-split",
            ForeignWord | ForbidsNothing | InNoSentence | NeverDecides | NoHeadFits => "unused",
            UnusedMacro(_) | TooCostly(_) | Unusable { .. } | NeverUnifies => "unused",
            LoneFeature(_) | LoneValue { .. } | LoneVariables { .. } => "used-once",
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Problem::*;
        match self {
            NoRules(name) => write!(f, "{name} has no rules"),
            BareWord(name) => write!(f, "{name} has no rules, so it is read as a word"),
            NoFormula(name) => write!(f, "{name} has no formula"),
            EmptyClass(name) => write!(f, "{name} has no words"),
            NoStartState { transducer } => write!(f, "the transducer {transducer} has no start state"),
            NoFinalState { transducer } => write!(f, "the transducer {transducer} has no final state"),
            UnproductiveCategory(name) => write!(f, "{name} can never be finished"),
            UnproductiveState(name) => write!(f, "no final state can be reached from state {name}"),
            UnreachableCategory(name) => write!(f, "{name} is in no sentence, as nothing leads to it"),
            UnreachableState(name) => write!(f, "no word can get to state {name}"),
            Cycle(name) => write!(f, "{name} can rewrite to itself, so a sentence may have infinitely many parses"),
            Sum { group, sum } => {
                let sum = wording::weight(sum.ln());
                write!(f, "the weights for {group} sum to {sum}, not 1; :normalise rescales them")
            }
            Unmatched(connector) => write!(f, "no connector matches {connector}"),
            NotSplit { why } => write!(f, "{why}, so the cubic algorithms do not apply"),
            ForeignWord => write!(f, "this names a word that the grammar does not have"),
            ForbidsNothing => write!(f, "this forbids what nothing allows anyway"),
            InNoSentence => write!(f, "this can be in no whole sentence"),
            NeverDecides => {
                write!(f, "this never decides anything: its words do not occur here, or others are more specific")
            }
            EmptyRepeat => {
                write!(f, "this rule can repeat an empty phrase, so a sentence may have infinitely many parses")
            }
            NoHeadFits => write!(f, "no head word can fit this rule's brackets"),
            UnusedMacro(name) => write!(f, "{name} is never used"),
            TooCostly(word) => write!(f, "every disjunct of {word} costs too much to be used"),
            Unusable { why } => write!(f, "{why}"),
            LoneFeature(name) => write!(f, "the feature {name} is used nowhere else"),
            LoneValue { feature, value } => write!(f, "the value {value} of {feature} is used nowhere else"),
            LoneVariables { names, .. } => match &names[..] {
                [name] => write!(f, "{name} occurs once in this rule, so it agrees with nothing"),
                _ => {
                    let names = wording::listed(names, MOST_VARIABLES);
                    write!(f, "{names} each occur once in this rule, so they agree with nothing")
                }
            },
            NeverUnifies => write!(f, "this rule can never apply, as no phrases have the features that it asks for"),
        }
    }
}

pub struct Typo {
    /// `None` where it is the name that the problem is about.
    pub typed: Option<String>,
    pub meant: String,
}

pub struct Finding {
    pub problem: Problem,
    pub typo: Option<Typo>,
    pub statement: String,
    pub place: Option<String>,
}

impl Finding {
    /// Whether it is probably a mistake, rather than a remark.
    pub fn is_fault(&self) -> bool {
        match self.problem {
            // An automaton that is not split is slower, not wrong.
            Problem::NotSplit { .. } => false,
            Problem::LoneFeature(_) | Problem::LoneValue { .. } => self.typo.is_some(),
            Problem::LoneVariables { could_agree, .. } => could_agree || self.typo.is_some(),
            _ => true,
        }
    }
    fn message(&self) -> String {
        let Some(Typo { typed, meant }) = &self.typo else { return self.problem.to_string() };
        format!("{}; is {} a typo for {meant}?", self.problem, typed.as_deref().unwrap_or("it"))
    }
}

impl Serialize for Finding {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Finding", 4)?;
        fields.serialize_field("kind", self.problem.kind())?;
        fields.serialize_field("message", &self.message())?;
        fields.serialize_field("statement", &self.statement)?;
        fields.serialize_field("place", &self.place)?;
        fields.end()
    }
}

fn lead(place: Option<&String>) -> String {
    place.map(|place| paint::faint(format!("{place}: "))).unwrap_or_default()
}

#[derive(serde::Serialize)]
pub struct Check {
    pub findings: Vec<Finding>,
    pub reached_bound: bool,
    #[serde(skip)]
    pub statements: usize,
    #[serde(skip)]
    pub shows_all: bool,
}

impl Answer for Check {
    fn write(&self, page: &mut Page) {
        let most = if self.shows_all { usize::MAX } else { MOST_FINDINGS };
        for finding in self.findings.iter().take(most) {
            let paint = if finding.is_fault() { paint::warning } else { paint::faint };
            page.line(format!("{} {}", paint(format!("{}:", finding.problem.kind())), finding.message()));
            page.statement(&format!("  {}", lead(finding.place.as_ref())), &finding.statement);
        }
        if self.findings.is_empty() {
            page.line(paint::good(format!("nothing is wrong in {}", counted(self.statements, "statement"))));
        } else if self.findings.len() > most {
            let all = counted(self.findings.len(), "finding");
            page.note(format!("these are {most} of {all}; :check --all lists the rest"));
        }
        if self.reached_bound {
            page.warn("the grammar is too large for all the checks to finish");
        }
    }

    fn passed(&self) -> bool {
        !self.findings.iter().any(Finding::is_fault)
    }
}

/// Whether one expectation holds.
#[derive(serde::Serialize)]
pub struct Verdict {
    pub statement: String,
    /// What is the case.
    pub found: String,
    pub place: Option<String>,
    #[serde(skip)]
    pub holds: bool,
}

#[derive(serde::Serialize)]
pub struct Tests {
    passed: usize,
    failed: usize,
    failures: Vec<Verdict>,
}

impl Tests {
    pub fn new(verdicts: Vec<Verdict>) -> Tests {
        let (successes, failures): (Vec<_>, Vec<_>) = verdicts.into_iter().partition(|verdict| verdict.holds);
        Tests { passed: successes.len(), failed: failures.len(), failures }
    }
}

impl Answer for Tests {
    fn write(&self, page: &mut Page) {
        for failure in &self.failures {
            page.line(format!("{} {}{}", paint::bad("fails:"), lead(failure.place.as_ref()), failure.statement));
            page.line(format!("  {}", failure.found));
        }
        let tally = format!("{} of {} passed", self.passed, counted(self.passed + self.failed, "test"));
        page.line(if self.failed == 0 { paint::good(tally) } else { paint::bad(tally) });
    }

    fn passed(&self) -> bool {
        self.failed == 0
    }
}
