//! Lambda terms, with NLTK's precedences.

use std::sync::Arc;

use super::Rule;
use super::atoms::{Node, error_at};
use crate::language::grammar::{Binder, Connective, Expression, Name, Unkeyed, Value};
use crate::support::error::{Error, Result};

/// Everything that walks a term recurses on it, so both its length and its depth are bounded.
const MOST_TOKENS: usize = 2000;
const DEEPEST: usize = 200;

/// How far an operand reaches: it takes in the operators that come earlier in this list.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Reach {
    /// After a lambda or a negation: one name with its arguments, or one group.
    Tight,
    Application,
    Equation,
    Quantifier,
    And,
    Or,
    Implies,
    Iff,
    Whole,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Name,
    Group,
    Bind(Binder),
    Not,
    Join(Connective, Reach),
    Differs,
    Dot,
    Comma,
}

fn token(node: &Node) -> Token {
    match node.as_str() {
        _ if node.as_rule() == Rule::logic_group => Token::Group,
        "\\" | "\\\\" | "λ" => Token::Bind(Binder::Lambda),
        "all" | "forall" | "∀" => Token::Bind(Binder::All),
        "exists" | "exist" | "some" | "∃" => Token::Bind(Binder::Exists),
        "iota" => Token::Bind(Binder::Iota),
        "-" | "!" | "not" | "¬" => Token::Not,
        "&" | "^" | "and" | "∧" => Token::Join(Connective::And, Reach::And),
        "|" | "or" | "∨" => Token::Join(Connective::Or, Reach::Or),
        "->" | "=>" | "implies" | "→" | "⟶" | "⇒" => Token::Join(Connective::Implies, Reach::Implies),
        "<->" | "<=>" | "iff" | "↔" => Token::Join(Connective::Iff, Reach::Iff),
        "=" | "==" => Token::Join(Connective::Equals, Reach::Equation),
        "!=" | "≠" => Token::Differs,
        "." => Token::Dot,
        "," => Token::Comma,
        _ => Token::Name,
    }
}

/// What is left of the tokens between one pair of brackets.
struct Tokens<'a> {
    around: Node<'a>,
    rest: pest::iterators::Pairs<'a, Rule>,
}

impl<'a> Tokens<'a> {
    fn inside(around: Node<'a>) -> Self {
        Tokens { rest: around.clone().into_inner(), around }
    }

    fn peek(&self) -> Option<Token> {
        self.rest.peek().as_ref().map(token)
    }

    fn take(&mut self, wanted: Token) -> Option<Node<'a>> {
        (self.peek() == Some(wanted)).then(|| self.rest.next())?
    }

    fn unexpected(&self, hint: &str) -> Error {
        let span = self.around.as_span();
        match self.rest.peek() {
            Some(node) => error_at(&node, format!("`{}` was not expected in this term", node.as_str())),
            None => Error::syntax("the term stops too early").at(span.get_input(), span.end() - 1..span.end()),
        }
        .hint(hint)
    }

    fn end(&self) -> Result<()> {
        match self.peek() {
            None => Ok(()),
            Some(_) => {
                Err(self.unexpected("a function is applied as in f(x, y) or (\\x.p(x))(a), and not as in (f x)"))
            }
        }
    }
}

#[derive(Default)]
struct Reader {
    /// The innermost last.
    bound: Vec<Name>,
    holes: Vec<Name>,
    depth: usize,
}

/// The error for a term in one of the notations that NLTK reads with other parsers.
pub fn other_notation(term: &str) -> Option<Error> {
    let tight = term.replace(' ', "");
    let notation = if tight.contains("DRS(") || tight.contains("([") {
        "DRT"
    } else if term.contains(" -o ") || term.contains('⊸') {
        "glue"
    } else {
        return None;
    };
    let error = Error::syntax(format!("this is {notation} notation, which bilex does not read"));
    Some(error.hint("a meaning is a lambda term of first-order logic, as in <\\P.exists x.(dog(x) & P(x))>"))
}

pub fn read(node: Node) -> Result<Value> {
    if node.clone().into_inner().flatten().count() > MOST_TOKENS {
        return Err(error_at(&node, format!("this term has more than {MOST_TOKENS} symbols"))
            .hint("build it from the meanings of several rules"));
    }
    let (mut reader, span) = (Reader::default(), node.as_span());
    let placed = |error: Error| error.at(span.get_input(), span.start()..span.end());
    let term = reader.whole(node).map_err(|error| other_notation(span.as_str()).map_or(error, placed))?;
    Ok(Value::Logic(Arc::new(old_application(&term, &reader.holes).unwrap_or(term)), reader.holes))
}

/// NLTK reads exactly `app(?f,?x)`, with names in small letters, as `?f(?x)`.
fn old_application(term: &Expression, holes: &[Name]) -> Option<Expression> {
    let Expression::Apply(inner, argument) = term else { return None };
    let Expression::Apply(name, function) = &**inner else { return None };
    let is_small = |hole: &Name| hole.starts_with('?') && hole[1..].chars().all(|letter| letter.is_ascii_lowercase());
    let fits = matches!(**name, Expression::Free(name) if name == "app")
        && matches!((&**function, &**argument), (Expression::Hole(_), Expression::Hole(_)))
        && holes.iter().all(is_small);
    fits.then(|| Expression::Apply(function.clone(), argument.clone()))
}

fn is_hole(name: &str) -> bool {
    name.len() > 1 && name.starts_with(['?', '@'])
}

impl Reader {
    fn whole(&mut self, around: Node) -> Result<Expression> {
        let mut tokens = Tokens::inside(around);
        let term = self.term(&mut tokens, Reach::Whole)?;
        tokens.end().map(|()| term)
    }

    fn term(&mut self, tokens: &mut Tokens, reach: Reach) -> Result<Expression> {
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(error_at(&tokens.around, format!("this term is more than {DEEPEST} levels deep"))
                .hint("build it from the meanings of several rules"));
        }
        let is_negation = tokens.peek() == Some(Token::Not);
        let mut term = self.operand(tokens)?;
        while let Some(next) = tokens.peek() {
            let (connective, own) = match next {
                Token::Group if reach > Reach::Application && is_negation => {
                    return Err(tokens.unexpected("a negation takes no arguments; write -(f(a)(b)) or -f(a, b)"));
                }
                Token::Group if reach > Reach::Application => {
                    term = self.applied(term, tokens)?;
                    continue;
                }
                Token::Join(connective, own) if own < reach => (connective, own),
                Token::Differs if Reach::Equation < reach => (Connective::Equals, Reach::Equation),
                _ => break,
            };
            tokens.rest.next();
            term = Expression::Join(connective, Arc::new(term), Arc::new(self.term(tokens, own)?));
            if next == Token::Differs {
                term = Expression::Not(Arc::new(term));
            }
        }
        self.depth -= 1;
        Ok(term)
    }

    fn operand(&mut self, tokens: &mut Tokens) -> Result<Expression> {
        if let Some(name) = tokens.take(Token::Name) {
            let leaf = self.leaf(name.as_str().into());
            self.applied(leaf, tokens)
        } else if let Some(group) = tokens.take(Token::Group) {
            self.whole(group)
        } else if tokens.take(Token::Not).is_some() {
            Ok(Expression::Not(Arc::new(self.term(tokens, Reach::Tight)?)))
        } else if let Some(Token::Bind(binder)) = tokens.peek() {
            tokens.rest.next();
            self.binding(binder, tokens)
        } else {
            Err(tokens.unexpected("a term is written as in <\\x.(dog(x) & -bark(x))>"))
        }
    }

    fn leaf(&mut self, name: Name) -> Expression {
        if !is_hole(&name) {
            let index = self.bound.iter().rev().position(|&bound| bound == name);
            return index.map_or(Expression::Free(name), |index| Expression::Bound(index as u32));
        }
        let number = self.holes.iter().position(|&hole| hole == name).unwrap_or(self.holes.len());
        if number == self.holes.len() {
            self.holes.push(name);
        }
        Expression::Hole(number as u32)
    }

    /// With the arguments in the group that comes next, if one does.
    fn applied(&mut self, mut function: Expression, tokens: &mut Tokens) -> Result<Expression> {
        let Some(group) = tokens.take(Token::Group) else { return Ok(function) };
        let mut arguments = Tokens::inside(group);
        loop {
            function = Expression::Apply(Arc::new(function), Arc::new(self.term(&mut arguments, Reach::Whole)?));
            if arguments.take(Token::Comma).is_none() {
                return arguments.end().map(|()| function);
            }
        }
    }

    fn binding(&mut self, binder: Binder, tokens: &mut Tokens) -> Result<Expression> {
        let outer = self.bound.len();
        while let Some(name) = tokens.take(Token::Name) {
            if is_hole(name.as_str()) {
                return Err(error_at(
                    &name,
                    format!("{} is filled by unification, so it cannot be bound", name.as_str()),
                )
                .hint("a bound variable has no ? or @, and a dot follows it, as in \\x.?p(x)"));
            }
            self.bound.push(name.as_str().into());
        }
        let is_single = self.bound.len() == outer + 1;
        if self.bound.len() == outer || (tokens.take(Token::Dot).is_none() && !is_single) {
            return Err(tokens.unexpected("a binder is followed by its variables and a dot, as in \\x y.see(y,x)"));
        }
        let mut term = self.term(tokens, if binder == Binder::Lambda { Reach::Tight } else { Reach::Quantifier })?;
        for name in self.bound.drain(outer..).rev() {
            term = Expression::Bind(binder, Unkeyed(name), Arc::new(term));
        }
        Ok(term)
    }
}
