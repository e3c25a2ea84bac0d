//! The choices that outlast a grammar.

use crate::language::grammar::{Body, CASES, CUTTINGS, Grammar};
use crate::parse::forest::Keep;
use crate::parse::lattice::tokens::Overrides;
use crate::parse::{Algorithm, Request};
use crate::report::answers::sessions::Listed;
use crate::support::error::{Error, Result};
use crate::support::limits::{LIMITS, Limit, Limits};
use crate::support::view::TreeStyle;
use crate::support::wording;

#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub algorithm: Option<&'static Algorithm>,
    pub overrides: Overrides,
    pub tree: TreeStyle,
    /// For these three, `None` leaves the choice to the grammar or the terminal.
    pub heads: Option<bool>,
    pub ascii: Option<bool>,
    pub width: Option<usize>,
    /// How many times lighter than its rivals an item may be, where only the best parse is wanted.
    pub beam: Option<f64>,
    pub limits: Limits,
}

pub const TREE_STYLES: [(&str, TreeStyle); 3] =
    [("top-down", TreeStyle::TopDown), ("outline", TreeStyle::Outline), ("brackets", TreeStyle::Brackets)];
const SWITCH: [(&str, Option<bool>); 3] = [("auto", None), ("on", Some(true)), ("off", Some(false))];

/// In fewer columns no tree or table can be read.
const LEAST_WIDTH: usize = 20;
const MOST_WIDTH: usize = 100_000;

/// The line that raises a limit again must itself fit.
const LEAST_LINE: usize = 80;

pub fn name_of<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    table.iter().find(|entry| entry.1 == value).map_or("", |entry| entry.0)
}

fn listed<T: PartialEq>(option: &'static str, table: &[(&'static str, T)], now: T, meaning: &'static str) -> Listed {
    let choices = table.iter().map(|entry| entry.0).collect();
    Listed { option, value: name_of(table, now).to_owned(), choices, meaning, reason: None }
}

impl Listed {
    /// For an option that a grammar may declare: says which of the two it comes from.
    fn declarable(mut self, is_set: bool, declared: Option<&str>) -> Listed {
        let option = self.option;
        self.choices.push("auto");
        self.reason = declared.map(|declared| {
            if is_set { format!("by :set, over %{option} {declared}") } else { format!("by the grammar's %{option}") }
        });
        self
    }
}

/// `auto` leaves the choice to the grammar.
fn pick_override<T: Copy>(table: &[(&str, T)], value: &str) -> Result<Option<T>> {
    let choices: Vec<_> = table.iter().map(|&(name, own)| (name, Some(own))).chain([("auto", None)]).collect();
    pick(&choices, value)
}

pub fn pick<T: Copy>(table: &[(&str, T)], value: &str) -> Result<T> {
    table.iter().find(|entry| entry.0 == value).map(|entry| entry.1).ok_or_else(|| {
        let choices = wording::listed(table.iter().map(|entry| entry.0), usize::MAX);
        Error::usage(format!("`{value}` is not one of the choices")).hint(format!("they are {choices}"))
    })
}

fn within(value: &str, least: usize, most: usize) -> Result<usize> {
    let number = value.replace([',', '_'], "").parse().ok().filter(|number| (least..=most).contains(number));
    number.ok_or_else(|| Error::usage(format!("`{value}` is not a whole number from {least} to {most}")))
}

impl Settings {
    pub fn request(&self, keep: Keep) -> Request {
        Request { algorithm: self.algorithm, keep, beam: self.beam.filter(|_| keep == Keep::Best).map(f64::ln) }
    }

    /// Says so if a `:set` keeps this statement from having any effect.
    pub fn overriding(&self, body: &Body) -> Option<String> {
        let (option, value) = match body {
            Body::Tokens(own) => ("tokens", name_of(&CUTTINGS, self.overrides.cutting.filter(|&set| set != own.0)?)),
            Body::Case(own) => ("case", name_of(&CASES, self.overrides.fold_case.filter(|&set| set != own.0)?)),
            _ => return None,
        };
        Some(format!("`:set {option} {value}` overrides this, until `:set {option} auto`"))
    }

    /// The values that are in force for a grammar.
    pub fn list(&self, grammar: &Grammar) -> Vec<Listed> {
        let tokeniser = self.overrides.tokeniser(grammar);
        let (cutting, fold_case) = grammar.token_settings();
        let number = |option, value: Option<String>, unset: &'static str, meaning| Listed {
            option,
            value: value.unwrap_or_else(|| unset.to_owned()),
            choices: vec![unset],
            reason: None,
            meaning,
        };
        let mut all = vec![
            listed("tokens", &CUTTINGS, tokeniser.cutting, "words, punctuation, characters, grammar or affixes")
                .declarable(self.overrides.cutting.is_some(), cutting.map(|own| name_of(&CUTTINGS, own))),
            listed("case", &CASES, tokeniser.fold_case, "exact, or fold to a known spelling")
                .declarable(self.overrides.fold_case.is_some(), fold_case.map(|own| name_of(&CASES, own))),
            listed("tree", &TREE_STYLES, self.tree, "top-down, outline or brackets"),
            listed("heads", &SWITCH, self.heads, "head words in trees: auto, on or off"),
            listed("ascii", &SWITCH, self.ascii, "no box drawing: auto, on or off"),
            number("width", self.width.map(|width| width.to_string()), "auto", "columns of output"),
            number(
                "beam",
                self.beam.map(|beam| format!("{beam:e}")),
                "off",
                ":best drops items this many times lighter",
            ),
        ];
        all.extend(LIMITS.iter().map(|info| Listed {
            option: info.option,
            value: self.limits.get(info.limit).to_string(),
            choices: Vec::new(),
            meaning: info.unit,
            reason: None,
        }));
        all
    }

    pub fn set(&mut self, option: &str, value: &str) -> Result<()> {
        match option {
            "algorithm" => self.algorithm = Algorithm::named(value)?,
            "tokens" => self.overrides.cutting = pick_override(&CUTTINGS, value)?,
            "case" => self.overrides.fold_case = pick_override(&CASES, value)?,
            "tree" => self.tree = pick(&TREE_STYLES, value)?,
            "heads" => self.heads = pick(&SWITCH, value)?,
            "ascii" => self.ascii = pick(&SWITCH, value)?,
            "width" => self.width = (value != "auto").then(|| within(value, LEAST_WIDTH, MOST_WIDTH)).transpose()?,
            "beam" if value == "off" => self.beam = None,
            "beam" => {
                let factor = value.parse().ok().filter(|factor: &f64| factor.is_finite() && *factor >= 1.0);
                let refusal = || Error::usage("a beam is a factor of 1 or more, or `off`").hint("try 1e4");
                self.beam = Some(factor.ok_or_else(refusal)?);
            }
            _ => {
                let info = LIMITS.iter().find(|info| info.option == option).ok_or_else(|| {
                    let names = self.list(&Grammar::default()).into_iter().map(|listed| listed.option);
                    Error::usage(format!("there is no option `{option}`")).hint(wording::did_you_mean(
                        option,
                        names,
                        "`:set` lists them",
                    ))
                })?;
                let least = if info.limit == Limit::Line { LEAST_LINE } else { 1 };
                self.limits.set(info.limit, within(value, least, info.ceiling)?);
            }
        }
        Ok(())
    }
}
