//! Dotted rules and ground symbols as text.

use std::ops::Range;

use crate::parse::cfg::{Cfg, GOAL, Origin, Source, Symbol};
use crate::parse::items::cfg::{Dot, Form, SymbolId};
use crate::parse::lattice::NodeId;
use crate::parse::model::{Cat, Model, NO_WORD};

/// The part of a regular rule that a symbol is, if it is one.
fn part(model: &Model, cfg: &Cfg, symbol: SymbolId) -> Option<Cat> {
    if let Symbol::Category(cat, _) = cfg.symbols[symbol] { model.is_part(cat).then_some(cat) } else { None }
}

/// A dot among the steps that make a part, shown in the user's rule. `None` for any other dot.
fn within_part(model: &Model, cfg: &Cfg, dot: Dot) -> Option<String> {
    part(model, cfg, cfg.dot(dot).lhs)?;
    let mut onwards = std::iter::successors(Some(dot), |&dot| Some(cfg.next.get(dot).first()?.1));
    let step = onwards.find_map(|end| cfg.endings.get(end).first()?.production)?;
    let read = std::iter::successors(cfg.dot(dot).step, |step| cfg.dot(step.parent).step).count();
    model.step_text(step, read)
}

pub fn symbol_name(model: &Model, cfg: &Cfg, symbol: SymbolId) -> String {
    let (cfg, symbol) = cfg.underlying(symbol);
    match cfg.symbols[symbol] {
        Symbol::Word(word) => format!("'{}'", model.token(word)),
        Symbol::Category(cat, Some(head)) if head != NO_WORD && symbol != GOAL => {
            let like = if cfg.stand_ins.contains(head) { "like " } else { "" };
            format!("{}[{like}{}]", model.featured_name(cat), model.token(head))
        }
        Symbol::Category(cat, _) => model.featured_name(cat),
        Symbol::Group(cat) => format!("{}[...]", model.name(cat)),
    }
}

/// An item of a composed grammar as one of the user's own, unless it is about the spelling of a word.
fn underlying(cfg: &Cfg, source: &Source, form: Form) -> Option<Form> {
    Some(match form {
        Form::Finished(symbol) => match source.origins[symbol] {
            Origin::Whole(symbol) => Form::Finished(symbol),
            Origin::UpTo(dot) => Form::Dotted(dot),
            Origin::Surface => return None,
        },
        Form::Dotted(dot) => Form::Dotted(cfg.underlying_dot(dot)?),
        Form::Popped { end, back_to } => {
            Form::Popped { end: cfg.underlying_dot(end)?, back_to: cfg.underlying_dot(back_to)? }
        }
        _ => return None,
    })
}

pub fn write(model: &Model, cfg: &Cfg, span: Range<NodeId>, form: Form) -> String {
    if let Some(source) = &cfg.source
        && let Some(own) = underlying(cfg, source, form)
    {
        return write(model, &source.cfg, span, own);
    }
    let name = |symbol| symbol_name(model, cfg, symbol);
    let rule = |dot, right_side: Vec<String>| format!("{} -> {}", name(cfg.dot(dot).lhs), right_side.join(" "));
    let finished = |symbol| match part(model, cfg, symbol).and_then(|cat| model.part_text(cat)) {
        Some(text) => format!("{} -> {text}", name(symbol)),
        None => name(symbol),
    };
    match form {
        Form::Finished(symbol) => finished(symbol),
        Form::Dotted(dot) => rule(dot, dotted(model, cfg, dot)),
        Form::Chain { bottom, top } => format!("chain: {} finishes {}", finished(bottom), finished(top)),
        Form::Vertex(state) => format!("LR state {}", state.index()),
        Form::Popped { end, back_to } => {
            if let Some(text) = within_part(model, cfg, back_to) {
                return rule(end, vec![text]);
            }
            let mut right_side = read(model, cfg, end);
            right_side.insert(read(model, cfg, back_to).len(), "<".to_owned());
            rule(end, right_side)
        }
        Form::Cell { set, size } => {
            format!("T[{},{}] = state {} ({size} dotted rules)", span.start.index(), span.end.index(), set.index())
        }
    }
}

/// The symbols read on the way to a dot.
fn read(model: &Model, cfg: &Cfg, dot: Dot) -> Vec<String> {
    let steps = std::iter::successors(cfg.dot(dot).step, |step| cfg.dot(step.parent).step);
    let name = |symbol| {
        let around = part(model, cfg, symbol).and_then(|cat| model.right_side_around(cat));
        around.unwrap_or_else(|| symbol_name(model, cfg, symbol))
    };
    let mut names: Vec<String> = steps.map(|step| name(step.symbol)).collect();
    names.reverse();
    names
}

/// A dot with what comes before it, and the first few ways in which its rules go on.
fn dotted(model: &Model, cfg: &Cfg, dot: Dot) -> Vec<String> {
    const MOST_RESTS: usize = 3;
    if let Some(text) = within_part(model, cfg, dot) {
        return vec![text];
    }
    let mut right_side = read(model, cfg, dot);
    let mut rests = Vec::new();
    let mut pending = vec![dot];
    let most_next = if model.has_regular_rules() { usize::MAX } else { MOST_RESTS + 1 };
    while let Some(end) = pending.pop().filter(|_| rests.len() <= MOST_RESTS) {
        if !cfg.endings.get(end).is_empty() {
            let rest = read(model, cfg, end)[right_side.len()..].join(" ");
            // A regular rule can end after several of its parts.
            if !rests.contains(&rest) {
                rests.push(rest);
            }
        }
        pending.extend(cfg.next.get(end).iter().take(most_next).rev().map(|&(_, next)| next));
    }
    if let Some(one_too_many) = rests.get_mut(MOST_RESTS) {
        *one_too_many = "...".to_owned();
    }
    right_side.push(".".to_owned());
    match &rests[..] {
        [only] if only.is_empty() => {}
        [only] => right_side.push(only.clone()),
        [ends, rest @ ..] if ends.is_empty() => right_side.push(format!("({})?", rest.join(" | "))),
        _ => right_side.push(format!("({})", rests.join(" | "))),
    }
    right_side
}

/// The ends of all the rules that share a dot, in the grammar's order.
pub fn rules_through(cfg: &Cfg, dot: Dot) -> Vec<Dot> {
    let mut ends = Vec::new();
    let mut pending = vec![dot];
    while let Some(dot) = pending.pop() {
        if !cfg.endings.get(dot).is_empty() {
            ends.push(dot);
        }
        pending.extend(cfg.next.get(dot).iter().map(|&(_, next)| next));
    }
    ends.sort_unstable();
    ends
}

/// A symbol as the user's rule has it: one that gathers others is just their category.
pub fn plain_name(model: &Model, cfg: &Cfg, symbol: SymbolId) -> String {
    if let Symbol::Group(cat) = cfg.symbols[symbol] {
        model.name(cat).to_string()
    } else {
        symbol_name(model, cfg, symbol)
    }
}

/// The one rule that stops at `end`, read as far as `dot`.
pub fn dotted_rule(model: &Model, cfg: &Cfg, dot: Dot, end: Dot) -> String {
    let steps = |dot: Dot| std::iter::successors(cfg.dot(dot).step, |step| cfg.dot(step.parent).step);
    let lhs = plain_name(model, cfg, cfg.dot(end).lhs);
    let read = steps(dot).count();
    let production = cfg.endings.get(end).first().and_then(|ending| ending.production);
    if let Some(text) = production.and_then(|step| model.step_text(step, read)) {
        return format!("{lhs} -> {text}");
    }
    let name = |symbol| {
        let around = part(model, cfg, symbol).and_then(|cat| model.right_side_around(cat));
        around.unwrap_or_else(|| plain_name(model, cfg, symbol))
    };
    let mut right_side: Vec<String> = steps(end).map(|step| name(step.symbol)).collect();
    right_side.reverse();
    right_side.insert(read, ".".to_owned());
    format!("{lhs} -> {}", right_side.join(" "))
}
