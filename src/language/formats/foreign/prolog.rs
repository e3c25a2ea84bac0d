//! A DCG's arguments as features, which are named by their positions.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::{Entry, File, Part, visit_symbols};
use crate::language::grammar::{ARITY, Atom, CONS, NIL, Name, OPERATORS, Structure, TYPE, Value};

#[derive(pest_derive::Parser)]
#[grammar = "src/language/formats/foreign/prolog.pest"]
struct Terms;

type Node<'a> = Pair<'a, Rule>;

/// Each item of a list is a level, and the rule must still be readable once it is written with brackets.
const DEEPEST: usize = 90;

pub fn unquoted(text: &str) -> String {
    let inside = &text[1..text.len() - 1];
    if inside == "\\" {
        return inside.to_owned();
    }
    inside.replace("\\\"", "\"").replace("\\'", "'").replace("\\\\", "\\").replace("''", "'")
}

/// `text` is the part of the file from `(` to `)`. `None` after a mistake.
pub fn arguments(file: &mut File, text: &str) -> Option<Structure> {
    match Terms::parse(Rule::whole, text) {
        Ok(mut nodes) => Some(by_position(None, terms(file, nodes.next()?, 0)?)),
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let hint = "arguments are atoms, numbers, variables, lists and terms, as in np(sg, X, [a|T], f(X), X^P)";
            file.mistake(file.span(&text[at..at]), "this is not a term that bilex reads", hint);
            None
        }
    }
}

fn by_position(functor: Option<&str>, arguments: Vec<Value>) -> Structure {
    let name = functor.map(|functor| (TYPE.into(), Value::text(functor)));
    let positions = (1..).map(|position: usize| Name::from(position.to_string()));
    Structure { tag: None, features: name.into_iter().chain(positions.zip(arguments)).collect() }
}

fn compound(functor: &str, arguments: Vec<Value>) -> Value {
    Value::Structure(by_position(Some(functor), arguments))
}

fn terms(file: &mut File, parent: Node, depth: usize) -> Option<Vec<Value>> {
    parent.into_inner().map(|node| term(file, node, depth)).collect()
}

fn term(file: &mut File, node: Node, depth: usize) -> Option<Value> {
    let text = node.as_str();
    if depth > DEEPEST {
        let message = format!("this is more than {DEEPEST} levels deep, counting each item of a list");
        file.mistake(file.span(text), message, "build the term in several rules");
        return None;
    }
    let mut inside = node.clone().into_inner();
    Some(match node.as_rule() {
        Rule::variable if text == "_" => {
            file.anonymous += 1;
            Value::Variable(format!("?_{}", file.anonymous).into())
        }
        // The file's own `_1` is not one of those.
        Rule::variable if text.strip_prefix('_').is_some_and(|rest| rest.parse::<usize>().is_ok()) => {
            Value::Variable(format!("?_{text}").into())
        }
        Rule::variable => Value::Variable(format!("?{text}").into()),
        Rule::number if text.contains('.') => Value::text(text),
        Rule::number => Value::integer(text),
        Rule::compound | Rule::prefixed => {
            let name = inside.next()?;
            let name = if name.as_rule() == Rule::quoted { unquoted(name.as_str()) } else { name.as_str().to_owned() };
            match inside.next() {
                None => Value::text(name),
                Some(own) if own.as_rule() == Rule::arguments => compound(&name, terms(file, own, depth + 1)?),
                Some(operand) => compound(&name, vec![term(file, operand, depth + 1)?]),
            }
        }
        Rule::list => {
            let has_rest = inside.clone().any(|item| item.as_rule() == Rule::rest);
            let items = inside.zip(depth + 1..).map(|(item, depth)| term(file, item, depth));
            let mut items: Vec<Value> = items.collect::<Option<_>>()?;
            let rest = if has_rest { items.pop()? } else { Value::text(NIL) };
            items.into_iter().rfold(rest, |rest, item| compound(CONS, vec![item, rest]))
        }
        _ => {
            let row: Vec<Node> = inside.collect();
            operation(file, &row, depth + row.len() / 2)?
        }
    })
}

/// Operands with operators between them. `depth` allows for all of those.
fn operation(file: &mut File, row: &[Node], depth: usize) -> Option<Value> {
    if row.len() == 1 || depth > DEEPEST {
        return term(file, row[0].clone(), depth);
    }
    let (mut loosest, mut priority) = (1, 0);
    for at in (1..row.len()).step_by(2) {
        match OPERATORS.iter().find(|(name, ..)| *name == row[at].as_str()) {
            Some(&(_, own, groups_right)) if own > priority || (own == priority && !groups_right) => {
                (loosest, priority) = (at, own);
            }
            // Alone, any operator is plain enough.
            None if row.len() > 3 => {
                let message = "the priority of this operator is not known";
                file.mistake(file.span(row[at].as_str()), message, "put parentheses round it and its operands");
                return None;
            }
            _ => {}
        }
    }
    let operands = vec![operation(file, &row[..loosest], depth)?, operation(file, &row[loosest + 1..], depth)?];
    Some(compound(row[loosest].as_str(), operands))
}

/// A nonterminal and a term may have one name without being alike.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Functor {
    Nonterminal(Name),
    Term(Name),
}

fn visit_structure(functor: Functor, structure: &mut Structure, visit: &mut impl FnMut(Functor, &mut Structure)) {
    for (_, value) in &mut structure.features {
        if let Value::Structure(inner) = value
            && let Some(&Value::Atom(Atom::Text(name))) = inner.get(TYPE)
        {
            visit_structure(Functor::Term(name), inner, visit);
        }
    }
    visit(functor, structure);
}

fn visit_functors(entries: &mut [Entry], mut visit: impl FnMut(Functor, &mut Structure)) {
    for entry in entries.iter_mut() {
        visit_structure(Functor::Nonterminal(entry.lhs), &mut entry.arguments, &mut visit);
    }
    visit_symbols(entries, |part| {
        if let Part::Nonterminal(name, arguments) = part {
            visit_structure(Functor::Nonterminal(*name), arguments, &mut visit);
        }
    });
}

/// `f(a)` would unify with `f(a, b)`, so a functor that is used in both ways says how many arguments it has.
pub fn mark_arities(entries: &mut [Entry]) {
    let arity = |structure: &Structure| structure.features.iter().filter(|(name, _)| *name != TYPE).count();
    let mut only_arity: FxHashMap<Functor, Option<usize>> = FxHashMap::default();
    visit_functors(entries, |functor, structure| {
        let own = Some(arity(structure));
        let known = only_arity.entry(functor).or_insert(own);
        *known = own.filter(|_| *known == own);
    });
    visit_functors(entries, |functor, structure| {
        if only_arity[&functor].is_none() {
            structure.features.push((ARITY.into(), Value::literal(arity(structure).to_string())));
        }
    });
}
