//! The grammars in the proofs of Nederhof and Satta 2000.

use crate::language::grammar::{Body, Child, FstPart, Grammar, Name, Pattern, Rule, Statement, Word};
use crate::support::error::{Error, Result};
use crate::support::limits::{Limit, Limits};

fn headed(category: &str, word: Word) -> Child {
    Child::headed(category.into(), Pattern::Word(word))
}

/// The last child is the head.
fn rule(lhs: &str, head: Word, children: Vec<Child>) -> Statement {
    let last = children.len() - 1;
    Body::Rule(Rule::new(lhs.into(), Pattern::Word(head), children, last)).into()
}

fn lexical(word: Word) -> Statement {
    rule("T", word, vec![Child::word(Pattern::Word(word))])
}

/// G_q of Theorem 1, whose one sentence is `b(q+2) … b1`.
pub fn theorem_1(q: usize, limits: &Limits) -> Result<Vec<Statement>> {
    limits.check(Limit::Ground, q.saturating_mul(2))?;
    let b = |i: usize| Word::new(&format!("b{i}"), None);
    let chain =
        (1..=q + 1).map(|i| rule("A", b(i), vec![headed(if i <= q { "A" } else { "T" }, b(i + 1)), headed("T", b(i))]));
    let start = Body::starting_at("A".into(), Pattern::Word(b(1))).into();
    Ok(std::iter::once(start).chain(chain).chain((1..=q + 2).map(b).map(lexical)).collect())
}

/// G_M of Definition 1, for the finite automaton that a grammar's `%fst` statements describe.
/// `w #` is a correct prefix exactly when the automaton accepts `w` (Lemma 1).
pub fn definition_1(grammar: &Grammar, limits: &Limits) -> Result<Vec<Statement>> {
    let how = "type it as `%fst m start 0`, `%fst m 0 -> 1 a` and `%fst m final 1`, or see `:example even-b`";
    let mut starts = Vec::new();
    let mut finals = Vec::new();
    let mut arcs = Vec::new();
    for statement in grammar.statements().filter(|statement| !statement.weight.is_zero()) {
        let Body::Fst { part, .. } = &statement.body else { continue };
        match **part {
            FstPart::Start(state) => starts.push(state),
            FstPart::Final(state) => finals.push(state),
            FstPart::Copy { from, to, pattern: Pattern::Word(word) } if word.text != "#" => arcs.push((from, word, to)),
            _ => {
                return Err(Error::usage(format!(
                    "`{statement}` is no arc of a finite automaton, which reads one word other than #"
                ))
                .hint(how));
            }
        }
    }
    let [first] = starts[..] else {
        return Err(Error::usage("this needs a finite automaton with one start state").hint(how));
    };
    let pair = |word: &str, state: Name| Word::new(&format!("({word},{state})"), None);
    let end = Word::new("#", None);
    let mut statements = vec![Body::starting_at("C".into(), Pattern::Word(pair("$", first))).into()];
    for (read, state) in std::iter::once((None, first)).chain(arcs.iter().map(|&(_, word, to)| (Some(word), to))) {
        let own = pair(&read.map_or("$".to_owned(), |word| word.token()), state);
        for &(_, word, to) in arcs.iter().filter(|&&(from, _, _)| from == state) {
            statements.push(rule("C", own, vec![headed("D", pair(&word.token(), to)), headed("T", own)]));
        }
        if finals.contains(&state) {
            statements.push(rule("C", own, vec![headed("T", end), headed("T", own)]));
        }
        if let Some(word) = read {
            statements.push(rule("D", own, vec![headed("T", word), headed("C", own)]));
            statements.push(lexical(word));
        }
        statements.push(lexical(own));
        limits.check(Limit::Ground, statements.len())?;
    }
    statements.push(lexical(end));
    Ok(statements)
}
