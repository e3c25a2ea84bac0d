//! Lambda terms, in the logic that NLTK reads.

use std::sync::Arc;

use super::{Name, Unkeyed};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binder {
    Lambda,
    All,
    Exists,
    Iota,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Equals,
}

/// Terms that differ only in the names of bound variables are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expression {
    /// A constant, or a variable that nothing binds.
    Free(Name),
    /// Bound by the binder that has so many others between it and here.
    Bound(u32),
    /// Filled by unification. Holes are numbered from 0 in order of their first use.
    Hole(u32),
    Apply(Arc<Expression>, Arc<Expression>),
    Bind(Binder, Unkeyed<Name>, Arc<Expression>),
    Not(Arc<Expression>),
    Join(Connective, Arc<Expression>, Arc<Expression>),
}

impl Expression {
    /// As NLTK prints it, with any parentheses more that NLTK needs to read it back.
    pub fn text(&self, holes: &[Name]) -> String {
        let mut writer = Writer { holes, bound: Vec::new(), out: String::new() };
        writer.term(self);
        writer.out
    }

    /// What is applied, and its arguments.
    fn uncurried(&self) -> (&Expression, Vec<&Expression>) {
        let (mut function, mut arguments) = (self, Vec::new());
        while let Expression::Apply(inner, argument) = function {
            arguments.push(&**argument);
            function = inner;
        }
        arguments.reverse();
        (function, arguments)
    }

    fn is_name(&self) -> bool {
        matches!(self, Expression::Free(_) | Expression::Bound(_) | Expression::Hole(_))
    }

    /// Whether its text ends in a quantifier's scope, which would take in an `=` after it.
    fn ends_in_scope(&self) -> bool {
        match self {
            Expression::Bind(Binder::Lambda, _, body) | Expression::Not(body) => body.ends_in_scope(),
            other => matches!(other, Expression::Bind(..)),
        }
    }
}

struct Writer<'a> {
    holes: &'a [Name],
    /// The names given to the binders around, the innermost last.
    bound: Vec<Name>,
    out: String,
}

impl Writer<'_> {
    /// The name of a leaf that is under `depth` more binders, unless one of those binds it.
    fn name(&self, leaf: &Expression, depth: usize) -> Option<Name> {
        match *leaf {
            Expression::Free(name) => Some(name),
            Expression::Hole(hole) => self.holes.get(hole as usize).copied(),
            Expression::Bound(index) => self.bound.iter().rev().nth((index as usize).checked_sub(depth)?).copied(),
            _ => None,
        }
    }

    fn mentions(&self, term: &Expression, name: Name, depth: usize) -> bool {
        match term {
            Expression::Apply(first, second) | Expression::Join(_, first, second) => {
                self.mentions(first, name, depth) || self.mentions(second, name, depth)
            }
            Expression::Bind(_, _, body) => self.mentions(body, name, depth + 1),
            Expression::Not(body) => self.mentions(body, name, depth),
            leaf => self.name(leaf, depth) == Some(name),
        }
    }

    /// The name as written or, if that would capture something, another for the same sort of thing.
    fn binder_name(&self, written: Name, body: &Expression) -> Name {
        let stem = match written.trim_end_matches(|c: char| c.is_ascii_digit()) {
            "e" => "e0",
            letters if letters.starts_with(char::is_uppercase) => "F",
            _ => "z",
        };
        let (mut name, mut number) = (written, 0);
        while self.mentions(body, name, 1) {
            number += 1;
            name = format!("{stem}{number}").into();
        }
        name
    }

    fn grouped(&mut self, term: &Expression, needs_parentheses: bool) {
        self.out += if needs_parentheses { "(" } else { "" };
        self.term(term);
        self.out += if needs_parentheses { ")" } else { "" };
    }

    /// After `\x.` or `-`, which bind more tightly than application to anything but a name.
    fn tight(&mut self, term: &Expression) {
        self.grouped(term, matches!(term, Expression::Apply(..)) && !term.uncurried().0.is_name());
    }

    fn bind(&mut self, binder: Binder, mut term: &Expression) {
        self.out += ["\\", "all ", "exists ", "iota "][binder as usize];
        let outer = self.bound.len();
        while let Expression::Bind(own, name, body) = term
            && *own == binder
        {
            let name = self.binder_name(name.0, body);
            self.out.extend([if self.bound.len() > outer { " " } else { "" }, &name]);
            self.bound.push(name);
            term = body;
        }
        self.out.push('.');
        if binder == Binder::Lambda {
            self.tight(term)
        } else {
            self.term(term)
        }
        self.bound.truncate(outer);
    }

    fn join(&mut self, connective: Connective, first: &Expression, second: &Expression) {
        match first {
            Expression::Join(own @ (Connective::And | Connective::Or), left, right) if *own == connective => {
                self.join(connective, left, right);
            }
            _ => self.grouped(first, connective == Connective::Equals && first.ends_in_scope()),
        }
        self.out += [" & ", " | ", " -> ", " <-> ", " = "][connective as usize];
        self.term(second);
    }

    fn term(&mut self, term: &Expression) {
        match term {
            Expression::Apply(..) => {
                let (function, arguments) = term.uncurried();
                self.grouped(function, matches!(function, Expression::Bind(..) | Expression::Not(_)));
                for (at, argument) in arguments.into_iter().enumerate() {
                    self.out.push(if at == 0 { '(' } else { ',' });
                    self.term(argument);
                }
                self.out.push(')');
            }
            Expression::Bind(binder, ..) => self.bind(*binder, term),
            Expression::Not(body) => {
                self.out.push('-');
                self.tight(body);
            }
            Expression::Join(connective, first, second) => {
                self.out.push('(');
                self.join(*connective, first, second);
                self.out.push(')');
            }
            leaf => self.out += self.name(leaf, 0).map_or("?", |name| name.as_str()),
        }
    }
}
