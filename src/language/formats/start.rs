//! The start of a set of files that declare none, and signs that a grammar has been misread.

use super::Format;
use super::loader::Loader;
use super::options::{Guess, Root};
use crate::language::grammar::{CategoryName, Grammar, Name, Pattern, Reach, Start, Statement};
use crate::support::error::{Error, Result};
use crate::support::wording;

/// In the order in which they are tried.
const USUAL: [&str; 4] = ["ROOT", "TOP", "START", "S"];

/// A category that leads to more rules than this one, and is named or placed as a start is.
fn better_than(reach: &Reach, start: Name) -> Option<Name> {
    let own = reach.rules_under(start);
    let names = |usual: &'static str| reach.categories().filter(move |name| name.eq_ignore_ascii_case(usual));
    let usual = USUAL.into_iter().flat_map(names).map(|name| (name, reach.rules_under(name)));
    // Where `S` is embedded in a `VP`, both lead to every rule.
    let is_usual = |name: Name| USUAL.iter().any(|usual| name.eq_ignore_ascii_case(usual));
    let is_better = |&(name, rules): &(Name, usize)| {
        rules > own || (rules == own && !is_usual(start) && reach.starts_a_sorted_list(start) && name != start)
    };
    let best = usual.filter(is_better).reduce(|best, other| if other.1 > best.1 { other } else { best });
    let is_much_wider = |rules: usize| rules > own * 2 || (rules > own && reach.is_lexical(start));
    let widest = || reach.widest_top().filter(|&top| is_much_wider(reach.rules_under(top)));
    best.map(|(name, _)| name).or_else(widest)
}

/// The first rule's whole left side, if that is in a `.fcfg` file and says more than its bare name would.
fn first_with_features(statements: &[Statement]) -> Option<Start> {
    let (rule, origin) = statements.iter().find_map(|statement| Some((statement.body.rule()?, statement.origin)))?;
    let features = rule.features.as_ref().map(|features| features.lhs.clone()).filter(|lhs| !lhs.is_empty());
    let is_fcfg = origin.is_some_and(|(file, _)| Format::of(file.as_str().as_ref()) == Format::NltkFcfg);
    (is_fcfg && (features.is_some() || rule.lhs.contains('/'))).then(|| Start {
        category: rule.lhs,
        head: Pattern::Any,
        features: features.map(Into::into),
    })
}

/// Adds the start that an option names or, for other tools' files, the likeliest.
pub(super) fn settle(loader: &mut Loader, roots: &[Root]) -> Result<()> {
    let statements = &loader.loaded.statements;
    let chosen = roots.iter().rev().find_map(|root| root.options.get(Guess::Start));
    let is_undeclared = || statements.iter().all(|statement| statement.body.start().is_none());
    if let Some(start) = first_with_features(statements).filter(|_| chosen.is_none() && is_undeclared()) {
        loader.loaded.has_guessed_start = true;
        return loader.imply(start.into());
    }
    let is_open = loader.loaded.sources.has_foreign && is_undeclared();
    if chosen.is_none() && !is_open {
        return Ok(());
    }
    let reach = Reach::new(statements.iter());
    if let Some(chosen) = chosen {
        let unmarked = chosen.trim_start_matches('<').trim_end_matches('>');
        let Some(name) = [chosen, unmarked].map(Name::from).into_iter().find(|&name| reach.has_rules_for(name)) else {
            let hint = wording::did_you_mean(
                chosen,
                reach.categories().map(|name| name.as_str()),
                "name a category that has some",
            );
            return Err(Error::usage(format!("the file has no rules for {chosen}")).hint(hint));
        };
        return loader.declare_start(name);
    }
    let Some(first) = reach.categories().next() else { return Ok(()) };
    // A lone `.gr` file without a `ROOT` starts at its first rule.
    let may_move = roots.len() > 1 || loader.loaded.read_as != super::lines::Style::Gr.name();
    let better = better_than(&reach, first).filter(|_| may_move);
    if let Some(better) = better {
        loader.loaded.read_as += &format!(", starting at {better}");
        if !USUAL.iter().any(|usual| better.eq_ignore_ascii_case(usual)) {
            loader.note(format!(
                "The start is taken to be {better}, which leads to the most rules; `--start` names another."
            ));
        }
    }
    // A set always says its start, so that a file that joins it can take back an earlier guess.
    if better.is_some() || roots.len() > 1 {
        loader.loaded.has_guessed_start = true;
        loader.declare_start(better.unwrap_or(first))?;
    }
    Ok(())
}

/// Says so, with the likely cause, if a grammar has no sentences or never uses most of its rules.
pub fn doubt(grammar: &Grammar) -> Option<String> {
    let (start, _) = grammar.start()?;
    let reach = Reach::new(grammar.statements());
    let (reached, all) = (reach.rules_under(start), reach.rule_count());
    let shown = CategoryName(start);
    if reached * 2 < all || (reached < all && reach.is_lexical(start)) {
        let cause = match better_than(&reach, start).map(CategoryName) {
            Some(better) => format!("The start is probably {better}: type %start {better}"),
            None if reach.is_lexicon() => "If this is a lexicon, load its rules too".to_owned(),
            None => "The start may be another, which %start names, or a name may be spelt in two ways".to_owned(),
        };
        return Some(format!("Only {reached} of the {all} rules can be reached from {shown}. {cause}."));
    }
    if all > 0 && !reach.can_finish(start, false) {
        let cause = if reach.can_finish(start, true) {
            "Some categories have no rules: load their lexicon too, or type %bare-words if they are words"
        } else {
            "Every rule needs another, so the words may be missing; :check says which"
        };
        return Some(format!("The grammar has no sentences. {cause}."));
    }
    None
}
