//! Rules with patterns to a plain CFG, in which `VP<eat>` is a VP headed by `eat`.

use super::{Names, rule, start, stem, with_layers};
use crate::language::formats::Noted;
use crate::language::grammar::{Body, Child, Pattern, Statement};
use crate::parse::cfg::{self, GOAL, Rules, Scope, Symbol};
use crate::parse::items::cfg::SymbolId;
use crate::parse::model::{Model, NO_WORD};
use crate::parse::prepared::Prepared;
use crate::support::error::Result;
use crate::support::graph::reachable_by;
use crate::support::index::{IdSet, IndexVec};
use crate::support::interrupt;

/// How each symbol is written in a rule.
pub type Spellings = IndexVec<SymbolId, Child>;

/// The ground rules that can be finished. The goal is a new start.
pub fn spelt(model: &Model, names: &mut Names) -> Result<(Rules, Spellings)> {
    let rules = cfg::ground(model, Scope::Spelt)?.reduced(|_| true);
    let spell = |symbol: &Symbol| match *symbol {
        Symbol::Word(word) => Child::word(Pattern::Word(model.lexicon.word(word))),
        Symbol::Category(cat, Some(head)) if head != NO_WORD => {
            Child::category(names.fresh(&format!("{}<{}>", stem(model, cat), model.token(head))))
        }
        Symbol::Category(cat, _) | Symbol::Group(cat) => Child::category(names.fresh(&stem(model, cat))),
    };
    // The goal is named last, so that a category of the user's can keep that name.
    let mut spellings: Spellings = rules.symbols.iter().skip(1).map(spell).collect();
    spellings.insert(GOAL, Child::category(names.fresh("START")));
    Ok((rules, spellings))
}

/// The symbols that the goal leads to.
pub fn used(rules: &Rules) -> IdSet<SymbolId> {
    let children = rules.iter().flat_map(|(rule, rhs)| rhs.iter().map(|&child| (rule.lhs, child)));
    reachable_by(rules.symbols.len(), [GOAL], children)
}

pub fn convert(prepared: &Prepared) -> Result<Noted<Vec<Statement>>> {
    let parser = prepared.parser()?.for_language()?;
    let model = &parser.model;
    let (rules, spellings) = spelt(model, &mut Names::default())?;
    let name = |symbol: SymbolId| spellings[symbol].category.unwrap_or_default();
    let starts: Vec<SymbolId> = rules.iter().filter(|(rule, _)| rule.lhs == GOAL).map(|(_, rhs)| rhs[0]).collect();
    let mut statements = Vec::new();
    if let [only] = starts[..] {
        statements.push(start(name(only)));
    } else {
        statements.push(start(name(GOAL)));
        statements.extend(starts.iter().map(|&symbol| rule(name(GOAL), vec![spellings[symbol]], 0, 0.0)));
    }
    let used = used(&rules);
    for (ground, rhs) in rules.iter().filter(|(rule, _)| rule.lhs != GOAL && used[rule.lhs]) {
        interrupt::check_at(statements.len())?;
        let head = ground.production.map_or(0, |id| model.production(id).head);
        let children = rhs.iter().map(|&symbol| spellings[symbol]).collect();
        let mut statement = rule(name(ground.lhs), children, head, ground.weight);
        if let Body::Rule(rule) = &mut statement.body {
            rule.marked &= !model.is_plain;
        }
        statements.push(statement);
    }
    with_layers(prepared, statements, &[])
}
