//! The checks on link grammars.

use rustc_hash::FxHashSet;

use super::{Finding, Problem, finding};
use crate::language::grammar::{Body, Connector, Formula, Name, Setting, Side, Statement};
use crate::parse::link::{Automata, names_match};
use crate::parse::prepared::Prepared;
use crate::support::error::{Kind, Result};

pub fn check(prepared: &Prepared, found: &mut Vec<Finding>) -> Result<()> {
    let (grammar, parser) = (&prepared.grammar, prepared.parser()?);
    let mut connectors: Vec<(Connector, &Statement)> = Vec::new();
    let mut seen = FxHashSet::<(Name, Side)>::default();
    let mut macros = FxHashSet::default();
    let mut formulas = FxHashSet::default();
    let mut entries = Vec::new();
    for statement in grammar.statements() {
        let (Body::Link { formula, .. } | Body::Macro { formula, .. }) = &statement.body else { continue };
        if !formulas.insert(std::sync::Arc::as_ptr(&formula.0)) {
            continue;
        }
        entries.push(statement);
        formula.0.visit(&mut |part| match part {
            Formula::Connector(connector) if seen.insert((connector.name, connector.side)) => {
                connectors.push((*connector, statement))
            }
            Formula::Macro(name) => _ = macros.insert(*name),
            _ => {}
        });
    }
    let defines = grammar.statements().filter_map(|statement| statement.body.define());
    macros.extend(defines.filter(|define| define.setting == Setting::Regex).map(|define| define.keys[0]));
    for &(connector, statement) in &connectors {
        crate::support::interrupt::check()?;
        let matches = |other: &Connector| other.side != connector.side && names_match(&connector.name, &other.name);
        if !connectors.iter().any(|(other, _)| matches(other)) {
            found.push(finding(Problem::Unmatched(Formula::Connector(connector).to_string()), None, statement));
        }
    }
    for statement in entries {
        let problem = match statement.body {
            Body::Macro { name, .. } if !macros.contains(&name) => Problem::UnusedMacro(name.to_string()),
            Body::Link { word, .. } => {
                match parser.model.lexicon.id(word).map(|id| Automata::disjuncts(&parser.model, id)) {
                    Some(Ok(0)) => Problem::TooCostly(word.to_string()),
                    Some(Err(error)) if error.is(Kind::Interrupted) => return Err(error),
                    Some(Err(error)) if !error.summary().ends_with("is not defined") => {
                        Problem::Unusable { why: error.summary() }
                    }
                    _ => continue,
                }
            }
            _ => continue,
        };
        found.push(finding(problem, None, statement));
    }
    Ok(())
}
