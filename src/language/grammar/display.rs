//! Statements as text that reads back to the same statements.

use std::fmt::{self, Display, Formatter, Write};

use super::{
    Body, CASES, CUTTINGS, Child, Claim, Formula, FstPart, Grammar, Kind, Name, Pattern, Payload, Regex, Repeat, Rule,
    Side, Spelling, Start, Statement, Structure, Transition, Unkeyed, Weight, Word, looks_like_connector,
};

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn delimited(text: &str, quote: char) -> String {
    let mut out = String::from(quote);
    for character in text.chars() {
        match character {
            '\\' => out.push_str("\\\\"),
            _ if character == quote => out.extend(['\\', quote]),
            _ if character.is_control() => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
    out.push(quote);
    out
}

pub fn quoted(text: &str) -> String {
    delimited(text, if text.contains('\'') && !text.contains('"') { '"' } else { '\'' })
}

/// A word's text, a tag, a class or a state: bare if it can be.
pub fn plain_name(text: &str) -> String {
    let bare = text.starts_with(is_letter)
        && text.ends_with(is_letter)
        && text != "_"
        && text.chars().all(|character| is_letter(character) || character == '-');
    if bare { text.to_owned() } else { quoted(text) }
}

/// Whether a relation can have this name: CoNLL-U must be able to hold it.
pub fn is_label(name: &str) -> bool {
    !matches!(name, "" | "_") && !name.contains(|own: char| own.is_whitespace() || own.is_control())
}

/// Whether it needs no quotes, as `nmod:poss` does not.
pub fn is_bare_label(name: &str) -> bool {
    let is_plain = |part: &str| !part.is_empty() && part.chars().all(|own| own.is_ascii_alphanumeric() || own == '_');
    name != "_" && name.split([':', '-']).all(is_plain)
}

/// A dependent's pattern, after its relation if it has one.
pub fn labelled(label: Option<Name>, pattern: Pattern) -> String {
    match label {
        None => pattern.to_string(),
        Some(label) if is_bare_label(&label) => format!("{label}={pattern}"),
        Some(label) => format!("{}={pattern}", plain_name(&label)),
    }
}

fn is_bare_category(name: &str) -> bool {
    let stem = name.strip_suffix('$').unwrap_or_else(|| name.trim_end_matches(['\'', '′', '″']));
    stem.starts_with(|first| is_letter(first) || first == '/')
        && stem.chars().all(|character| is_letter(character) || "/^<>-".contains(character))
        && !name.contains("->")
        && !matches!(name, "_" | "ε")
}

/// Whether a word can stand alone on a right side, outside any group.
fn is_lone_punctuation(text: &str) -> bool {
    const LONGEST: usize = 3;
    let is_mark = |mark: char| mark.is_ascii_punctuation() && !"_|^#`'\"\\@[]".contains(mark);
    // In a longer run, a bracket might open a group.
    text.chars().all(is_mark)
        && !text.contains("->")
        && text.len() <= if text.contains(['(', ')', '{', '}']) { 1 } else { LONGEST }
}

fn named<T: PartialEq>(table: &[(&'static str, T)], value: &T) -> &'static str {
    table.iter().find(|(_, own)| own == value).map_or("", |(name, _)| name)
}

pub struct CategoryName(pub Name);

impl Display for CategoryName {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let name = self.0.as_str();
        if is_bare_category(name) { f.write_str(name) } else { f.write_str(&delimited(name, '`')) }
    }
}

fn tagged(text: String, word: &Word) -> String {
    word.tag.iter().fold(text, |text, tag| format!("{text}/{}", plain_name(tag)))
}

impl Display for Word {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        // In a bracket, these would be read as weights.
        let looks_like_weight = self.text.trim_start_matches("log").parse::<f64>().is_ok();
        f.write_str(&tagged(if looks_like_weight { quoted(&self.text) } else { plain_name(&self.text) }, self))
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Pattern::Any => f.write_str("_"),
            Pattern::Root => f.write_str("$"),
            Pattern::Class(name) => write!(f, "@{}", plain_name(name)),
            Pattern::Word(word) => word.fmt(f),
        }
    }
}

/// Prints with a leading space, or not at all if it is 1.
impl Display for Weight {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Weight::Plain(1.0) => Ok(()),
            Weight::Plain(_) => write!(f, " [{}]", self.number()),
            Weight::Log(log) => write!(f, " [log {log}]"),
        }
    }
}

impl Display for Side {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Side::Left { "left" } else { "right" })
    }
}

impl Display for Kind {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(["rules", "automata", "links"][*self as usize])
    }
}

impl Display for Child {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match (self.category, self.pattern) {
            (Some(name), Pattern::Any) => CategoryName(name).fmt(f),
            (Some(name), pattern) => write!(f, "{}[{pattern}]", CategoryName(name)),
            (None, Pattern::Word(word)) => f.write_str(&tagged(quoted(&word.text), &word)),
            (None, pattern) => pattern.fmt(f),
        }
    }
}

impl Display for Start {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&Child::headed(self.category, self.head).with_features(self.features.as_deref()))
    }
}

impl Child {
    fn with_features(&self, features: Option<&Structure>) -> String {
        format!("{self}{}", features.map(Structure::suffix).unwrap_or_default())
    }
}

impl Rule {
    /// The text of a child that is a word, if it is shown without quotes.
    fn shown_bare(&self, child: &Child) -> Option<Name> {
        let Pattern::Word(Word { text, tag: None }) = child.pattern else { return None };
        let fits = is_bare_category(&text) || (self.regular.is_none() && is_lone_punctuation(&text));
        (child.is_bare_word() && child.spelling.0 != Spelling::Column && fits).then_some(text)
    }

    /// A child as this rule shows it, with its `^` if it needs one.
    pub fn child_text(&self, at: usize) -> String {
        let child = &self.children[at];
        let needs_mark = at == self.head && (self.marked || self.unmarked_head() != Some(at));
        let text = match (child.category, child.pattern, self.bracket) {
            _ if self.child_features(at).is_some() => child.with_features(self.child_features(at)),
            // Bare, this category would be read as the head word.
            (Some(name), Pattern::Any, Pattern::Word(word)) if word.token() == name.as_str() => delimited(&name, '`'),
            _ => self.shown_bare(child).map_or_else(|| child.to_string(), |text| text.to_string()),
        };
        match (needs_mark, text.starts_with(|first: char| is_letter(first) || "'\"`@/".contains(first))) {
            (false, _) => text,
            (true, true) => format!("^{text}"),
            (true, false) => format!("^ {text}"),
        }
    }

    /// Whether it shows a word without quotes, and whether it shows one in a way that turns bare words off.
    fn shows_words(&self) -> (bool, bool) {
        let is_marked = |child: &Child| child.pattern != Pattern::Any && self.shown_bare(child).is_none();
        let has_bare = self.children.iter().any(|child| self.shown_bare(child).is_some());
        (has_bare, self.bracket != Pattern::Any || self.children.iter().any(is_marked))
    }
}

impl Display for Rule {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let features = self.features.as_ref().map(|features| &features.lhs);
        write!(f, "{} ->", Child::headed(self.lhs, self.bracket).with_features(features))?;
        match &self.regular {
            Some(regular) => write!(f, " {}", regular.text(&|at| self.child_text(at))),
            // After a prime, `''` would look like two more.
            None if self.children.is_empty() && self.lhs.ends_with(['\'', '′']) => f.write_str(" ε"),
            None if self.children.is_empty() => f.write_str(" ''"),
            None => (0..self.children.len()).try_for_each(|at| write!(f, " {}", self.child_text(at))),
        }
    }
}

fn joined<T: Display>(parts: impl IntoIterator<Item = T>, separator: &str) -> String {
    parts.into_iter().map(|part| part.to_string()).collect::<Vec<_>>().join(separator)
}

impl Regex {
    /// Without the parentheses that it would need inside a sequence.
    fn open(&self) -> String {
        match self {
            Regex::Slot(fillers) => {
                joined(fillers.iter().map(|own| format!("{}{}", labelled(own.label, own.pattern), own.weight.0)), " | ")
            }
            Regex::Sequence(parts) => joined(parts, " "),
            Regex::Choice(parts) => {
                joined(parts.iter().map(|p| if let Regex::Choice(_) = p { p.to_string() } else { p.open() }), " | ")
            }
            Regex::Repeat(inner, repeat) => {
                let sign = repeat.sign();
                if let Regex::Repeat(..) = **inner { format!("({inner}){sign}") } else { format!("{inner}{sign}") }
            }
        }
    }

    fn as_side(&self) -> String {
        if let Regex::Sequence(_) = self { self.open() } else { self.to_string() }
    }
}

impl Display for Regex {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Regex::Slot(patterns) if patterns.len() == 1 => f.write_str(&self.open()),
            Regex::Repeat(_, Repeat::Optional | Repeat::Star | Repeat::Plus) => f.write_str(&self.open()),
            _ => write!(f, "({})", self.open()),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let grouped = |part: &Formula| match part {
            Formula::And(parts) | Formula::Or(parts) | Formula::EitherOrder(parts) if !parts.is_empty() => {
                format!("({part})")
            }
            _ => part.to_string(),
        };
        match self {
            Formula::Connector(connector) => {
                let multi = if connector.multi { "@" } else { "" };
                write!(f, "{multi}{}{}", connector.name, if connector.side == Side::Left { '-' } else { '+' })?;
                if connector.partner == Pattern::Any { Ok(()) } else { write!(f, "={}", connector.partner) }
            }
            Formula::Macro(name) if looks_like_connector(name) => write!(f, "\"{name}\" "),
            Formula::Macro(name) => f.write_str(name),
            Formula::EitherOrder(parts) => f.write_str(&joined(parts.iter().map(grouped), " ^ ")),
            Formula::Dialect(inner, name) => write!(f, "[{inner}]{name}"),
            Formula::And(parts) if parts.is_empty() => f.write_str("()"),
            Formula::And(parts) => f.write_str(&joined(parts.iter().map(grouped), " & ")),
            Formula::Or(parts) => f.write_str(&joined(parts.iter().map(grouped), " or ")),
            Formula::Optional(inner) => write!(f, "{{{inner}}}"),
            Formula::Cost(inner, 1.0) => write!(f, "[{inner}]"),
            Formula::Cost(inner, cost) => write!(f, "[{inner}]{cost}"),
        }
    }
}

impl Display for FstPart {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let tape = |words: &[Word]| words.iter().fold(String::new(), |tape, word| format!("{tape} {word}"));
        match self {
            FstPart::Start(state) => write!(f, "start {}", plain_name(state)),
            FstPart::Final(state) => write!(f, "final {}", plain_name(state)),
            FstPart::Copy { from, to, pattern } => write!(f, "{} -> {} {pattern}", plain_name(from), plain_name(to)),
            FstPart::Rewrite { from, to, underlying, surface } => {
                write!(f, "{} -> {}{} :{}", plain_name(from), plain_name(to), tape(underlying), tape(surface))
            }
        }
    }
}

/// The weights of `%scorer` are written out only by `{:#}`.
impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let weight = self.weight;
        match &self.body {
            Body::Start(Unkeyed(start)) => write!(f, "%start {start}"),
            Body::Member { class, word } => write!(f, "%class {} = {word}", plain_name(class)),
            Body::Rule(rule) => write!(f, "{rule}{weight}"),
            Body::Root(pattern) => write!(f, "%root {pattern}{weight}"),
            Body::Initial { head, state } => write!(f, "{head}: start {}{weight}", plain_name(state)),
            Body::Final { head, state } => write!(f, "{head}: final {}{weight}", plain_name(state)),
            Body::Transition(Transition { head, from, to, side, label, dependent }) => {
                let dependent = labelled(*label, *dependent);
                write!(f, "{head}: {} -> {} {side} {dependent}{weight}", plain_name(from), plain_name(to))
            }
            Body::Frame(frame) => {
                let sides = format!("{} ^{weight} {}", frame.left.as_side(), frame.right.as_side());
                write!(f, "{}: {}", frame.head, sides.trim())
            }
            Body::Governs { head, dependent } => {
                write!(f, "{} -> {}{weight}", Child::word(*head), Child::word(*dependent))
            }
            Body::Link { word, formula } => write!(f, "%link {word}: {}", formula.0),
            Body::Macro { name, formula } => write!(f, "%link {name}: {}", formula.0),
            Body::Sense { token, readings } => {
                let readings = joined(readings.0.iter().map(|(word, weight)| format!("{word}{weight}")), " | ");
                write!(f, "%sense {} = {readings}", token.map_or_else(|| "_".to_owned(), |text| plain_name(&text)))
            }
            Body::Bigram(first, second) => write!(f, "%bigram {first} {second}{weight}"),
            Body::Fst { name, part } => write!(f, "%fst {} {part}{weight}", plain_name(name)),
            Body::Define(define) => define.fmt(f),
            Body::BareWords => f.write_str("%bare-words"),
            Body::Tokens(cutting) => write!(f, "%tokens {}", named(&CUTTINGS, &cutting.0)),
            Body::Case(folds) => write!(f, "%case {}", named(&CASES, &folds.0)),
            Body::Scorer(payload) if f.alternate() => write!(f, "%scorer {} {}", Payload::VERSION, payload.0.text()),
            Body::Scorer(payload) => write!(f, "%scorer {} ...{}", Payload::VERSION, payload.0.ending()),
            Body::Expect { sentence, claim, .. } => {
                let (claim, about) = match &claim.0 {
                    Claim::Accepted(yes) => (if *yes { "yes" } else { "no" }, sentence),
                    Claim::Prefix(yes) => (if *yes { "prefix" } else { "no-prefix" }, sentence),
                    Claim::Count(count) => (count.as_str(), sentence),
                    Claim::Tree(tree) => ("tree", tree),
                };
                // A space keeps a final backslash from continuing the line.
                write!(f, "%expect {claim}: {about}{}", if about.ends_with('\\') { " " } else { "" })
            }
        }
    }
}

impl Grammar {
    /// Whether these statements, once printed, would need `%bare-words` to be read back.
    pub fn print_mixed_words<'a>(statements: impl Iterator<Item = &'a Statement>) -> bool {
        let (mut has_bare, mut has_marked) = (false, false);
        for statement in statements {
            let (bare, marked) = match &statement.body {
                Body::BareWords => return false,
                Body::Rule(rule) => rule.shows_words(),
                body => (false, body.marks_words()),
            };
            has_bare |= bare;
            has_marked |= marked;
        }
        has_bare && has_marked
    }
    /// One line for each statement, except that neighbouring members of a class share a line.
    pub fn lines<'a>(statements: impl Iterator<Item = &'a Statement>) -> impl Iterator<Item = String> {
        Grammar::lines_by(statements, Statement::to_string)
    }

    /// The same with nothing cut short, to be read back.
    pub fn whole_lines<'a>(statements: impl Iterator<Item = &'a Statement>) -> impl Iterator<Item = String> {
        Grammar::lines_by(statements, |statement| format!("{statement:#}"))
    }

    fn lines_by<'a>(
        statements: impl Iterator<Item = &'a Statement>,
        write: fn(&Statement) -> String,
    ) -> impl Iterator<Item = String> {
        const FULL_LINE: usize = 68;
        let mut statements = statements.peekable();
        std::iter::from_fn(move || {
            let first = statements.next()?;
            let mut line = write(first);
            while let (Body::Member { class, .. }, Some(Body::Member { class: next, word })) =
                (&first.body, statements.peek().map(|statement| &statement.body))
                && class == next
                && line.len() < FULL_LINE
            {
                let _ = write!(line, " {word}");
                statements.next();
            }
            Some(line)
        })
    }
}
