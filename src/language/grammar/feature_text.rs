//! Feature structures as text: as they are typed, and compactly for drawings.

use std::fmt::{self, Display, Formatter};

use super::{Atom, CONS, GAP, NIL, Name, Sequence, Structure, TYPE, Value, quoted};

/// Prolog's common infix operators, each with its priority and whether it groups to the right.
pub const OPERATORS: [(&str, u32, bool); 15] = [
    ("=>", 1050, true),
    ("->", 1050, true),
    (";", 1100, true),
    (",", 1000, true),
    ("&", 850, true),
    ("=", 700, true),
    ("<", 700, true),
    (">", 700, true),
    ("+", 500, false),
    ("-", 500, false),
    ("*", 400, false),
    ("/", 400, false),
    ("\\", 400, false),
    (":", 200, true),
    ("^", 200, true),
];

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Reads back equal, here and in NLTK.
    Typed,
    Compact,
    Prolog,
}

struct Writer {
    style: Style,
    out: String,
}

fn written(style: Style, write: impl FnOnce(&mut Writer)) -> String {
    let mut writer = Writer { style, out: String::new() };
    write(&mut writer);
    writer.out
}

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The name of a structure, if it can stand before the bracket.
fn prefix(structure: &Structure) -> Option<Name> {
    let fits = |name: &str| {
        name.starts_with(is_letter) && name.ends_with(is_letter) && name.chars().all(|c| is_letter(c) || c == '-')
    };
    match structure.get(TYPE)? {
        Value::Atom(Atom::Text(name)) if fits(name) => Some(*name),
        Value::Variable(name) => Some(*name),
        _ => None,
    }
}

/// A term's functor and arguments.
fn compound(value: &Value) -> Option<(Name, Vec<&Value>)> {
    let Value::Structure(structure) = value else { return None };
    let Value::Atom(Atom::Text(functor)) = structure.get(TYPE)? else { return None };
    Some((*functor, structure.positions()?))
}

fn is_infix(value: &Value) -> bool {
    compound(value).is_some_and(|(name, parts)| parts.len() == 2 && OPERATORS.iter().any(|own| name == own.0))
}

impl Writer {
    fn comma(&self) -> &'static str {
        if self.style == Style::Compact { "," } else { ", " }
    }

    fn text(&mut self, text: &str) {
        let is_symbol = text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_literal = matches!(text, "True" | "False" | "None");
        let is_bare = match self.style {
            Style::Typed => is_symbol && !is_literal && text.starts_with(|first: char| !first.is_ascii_digit()),
            Style::Compact => {
                let is_plain = !text.contains(|c: char| c.is_whitespace() || c.is_control() || "[](){},=".contains(c));
                text == NIL || (is_plain && !is_literal && !text.is_empty() && text.parse::<i64>().is_err())
            }
            Style::Prolog => text == NIL || (is_symbol && text.starts_with(char::is_lowercase)),
        };
        match self.style {
            _ if is_bare => self.out += text,
            Style::Prolog => self.out += &format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
            _ => self.out += &quoted(text),
        }
    }

    fn variable(&mut self, name: &str) {
        if self.style != Style::Prolog {
            return self.out += name;
        }
        let name = name.trim_start_matches(['?', '@']);
        if !name.starts_with(|first: char| first.is_uppercase() || first == '_') {
            self.out.push('_');
        }
        self.out += name;
    }

    fn items<'a>(&mut self, open: char, items: impl IntoIterator<Item = &'a Value>, between: &str, close: &str) {
        self.out.push(open);
        for (at, item) in items.into_iter().enumerate() {
            self.out += if at > 0 { between } else { "" };
            if self.style != Style::Typed && compound(item).is_some_and(|(name, _)| name == "," || name == ";") {
                self.operand(item);
            } else {
                self.value(item);
            }
        }
        self.out += close;
    }

    fn operand(&mut self, value: &Value) {
        let is_negative = matches!(value, Value::Atom(Atom::Literal(number)) if number.starts_with('-'));
        let is_grouped = is_negative || is_infix(value);
        self.out += if is_grouped { "(" } else { "" };
        self.value(value);
        self.out += if is_grouped { ")" } else { "" };
    }

    fn term(&mut self, value: &Value, functor: Name, arguments: Vec<&Value>) {
        if functor == CONS && arguments.len() == 2 {
            let (mut items, mut rest) = (Vec::new(), value);
            while let Some((_, cell)) = compound(rest).filter(|(name, cell)| *name == CONS && cell.len() == 2) {
                items.push(cell[0]);
                rest = cell[1];
            }
            self.items('[', items, self.comma(), "");
            if *rest != Value::text(NIL) {
                self.items('|', [rest], "", "");
            }
            self.out.push(']');
        } else if is_infix(value) {
            self.operand(arguments[0]);
            self.out += &functor;
            self.operand(arguments[1]);
        } else {
            self.text(&functor);
            self.items('(', arguments, self.comma(), ")");
        }
    }

    fn value(&mut self, value: &Value) {
        if self.style != Style::Typed
            && let Some((functor, arguments)) = compound(value)
        {
            return self.term(value, functor, arguments);
        }
        match value {
            Value::Atom(Atom::Text(text)) => self.text(text),
            Value::Atom(Atom::Literal(text)) => self.out += text,
            Value::Variable(name) => self.variable(name),
            Value::Structure(structure) => self.structure(structure, self.style == Style::Typed),
            Value::Same(tag) => self.out += &format!("->({tag})"),
            Value::Logic(term, holes) => self.out += &format!("<{}>", term.text(holes)),
            Value::Sequence(kind, items) => {
                let plus = if self.style == Style::Compact { "+" } else { " + " };
                // With one item, only a final sign shows that it is a sum.
                let is_alone = items.len() == 1;
                match kind {
                    Sequence::List => self.items('[', items, self.comma(), "]"),
                    Sequence::Tuple => self.items('(', items, self.comma(), ")"),
                    Sequence::Set => self.items('{', items, self.comma(), "}"),
                    Sequence::Concatenation => self.items('(', items, plus, if is_alone { "+)" } else { ")" }),
                    Sequence::Union => self.items('{', items, plus, if is_alone { "+}" } else { "}" }),
                }
            }
        }
    }

    fn structure(&mut self, structure: &Structure, needs_bracket: bool) {
        if let Some(tag) = structure.tag {
            self.out += &format!("({tag})");
        }
        let name = prefix(structure);
        self.out += &name.unwrap_or_default();
        self.after_name(structure, name.is_some(), needs_bracket || name.is_none());
    }

    fn after_name(&mut self, structure: &Structure, has_prefix: bool, needs_bracket: bool) {
        let gap = if let Some(Value::Structure(gap)) = structure.get(GAP) { Some(gap) } else { None };
        let is_outside = |name: Name| (has_prefix && name == TYPE) || (gap.is_some() && name == GAP);
        let mut inside = structure.features.iter().filter(|(name, _)| !is_outside(*name)).peekable();
        if needs_bracket || inside.peek().is_some() {
            self.out.push('[');
            for (at, (name, value)) in inside.enumerate() {
                self.out += if at > 0 { self.comma() } else { "" };
                self.feature(*name, value);
            }
            self.out.push(']');
        }
        if let Some(gap) = gap {
            self.out.push('/');
            self.structure(gap, false);
        }
    }

    fn feature(&mut self, name: Name, value: &Value) {
        // `[+1]` would be a weight.
        let takes_sign = !name.starts_with(|first: char| first.is_ascii_digit() || first == '.');
        match value {
            Value::Atom(Atom::Literal(truth)) if takes_sign && *truth == "True" => self.out.extend(["+", &name]),
            Value::Atom(Atom::Literal(truth)) if takes_sign && *truth == "False" => self.out.extend(["-", &name]),
            _ => {
                self.out.extend([name.as_str(), if let Value::Same(_) = value { "" } else { "=" }]);
                self.value(value);
            }
        }
    }

    fn category(&mut self, structure: &Structure) {
        match structure.positions().filter(|_| self.style != Style::Typed) {
            Some(arguments) if arguments.is_empty() => {}
            Some(arguments) => self.items('(', arguments, self.comma(), ")"),
            None => self.after_name(structure, false, false),
        }
    }
}

impl Structure {
    /// What is typed after a category's name: `[NUM=sg, +FIN]/NP`, or nothing.
    pub fn suffix(&self) -> String {
        written(Style::Typed, |writer| writer.category(self))
    }

    /// What a drawing shows after a category's name: `[NUM=sg,+FIN]/NP`, `(sg,s(0))`, or nothing.
    pub fn compact(&self) -> String {
        written(Style::Compact, |writer| writer.category(self))
    }

    /// What a DCG has after a category's name. Only positions can be said there.
    pub fn prolog(&self) -> String {
        written(Style::Prolog, |writer| writer.category(self))
    }
}

impl Value {
    pub fn compact(&self) -> String {
        written(Style::Compact, |writer| writer.value(self))
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&written(Style::Typed, |writer| writer.value(self)))
    }
}

/// As a value, so always with a bracket.
impl Display for Structure {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&written(Style::Typed, |writer| writer.structure(self, true)))
    }
}
