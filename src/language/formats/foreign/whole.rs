//! Notations with a syntax of their own, which `notations.pest` defines.

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::dialect::{Dialect, Repeats, WeightPlace, Words};
use super::fields::{self, STRONG_ARROWS};
use super::{Alternative, Entry, File, Number, Part, comments, jsgf, prolog, weights};
use crate::language::formats::loader::Loader;
use crate::language::grammar::{Name, Repeat, Structure};
use crate::support::error::Result;
use crate::support::limits::Limit;

#[derive(pest_derive::Parser)]
#[grammar = "src/language/formats/foreign/notations.pest"]
struct Notations;

type Node<'a> = Pair<'a, Rule>;

/// A range or a count is spelt out, so it must be small.
const MOST_SPELT_OUT: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Ebnf,
    Jsgf,
    Dcg,
    Nearley,
}

impl Notation {
    pub fn named(name: &str) -> Option<Notation> {
        match name {
            "ebnf" => Some(Notation::Ebnf),
            "jsgf" => Some(Notation::Jsgf),
            "dcg" => Some(Notation::Dcg),
            "nearley" => Some(Notation::Nearley),
            _ => None,
        }
    }

    /// The notation that a text may be in.
    pub fn of(text: &str, ending: &str) -> Option<Notation> {
        let lines = || text.lines().map(str::trim);
        let rules_with = |arrow| lines().filter(|line| fields::split_at_arrow(line, arrow).is_some()).count();
        let is_stopped = |line: &str| line.split('%').next().is_some_and(|code| code.trim_end().ends_with('.'));
        let has_quotes = || {
            lines().any(|line| {
                !line.starts_with(['#', '/', '%'])
                    && line.split_whitespace().any(|field| fields::quoted(field).is_some())
            })
        };
        let is_jsgf = lines().any(|line| line.starts_with("#JSGF") || line.starts_with("public <"));
        if is_jsgf
            || (matches!(ending, "jsgf" | "gram") && lines().any(|line| line.starts_with('<') && line.contains('=')))
        {
            return Some(Notation::Jsgf);
        }
        let clauses = lines().filter(|line| line.contains("-->")).count();
        if clauses > 0
            && (matches!(ending, "pl" | "pro" | "dcg")
                || (lines().filter(|line| is_stopped(line)).count() * 2 > clauses && text.contains('[')))
        {
            return Some(Notation::Dcg);
        }
        if ending == "ne"
            || text.contains("%}")
            || ["\":*", "\":+", "\":?", "):*", "):+", "):?", "]:+", "]:*"].iter().any(|sign| text.contains(sign))
        {
            return Some(Notation::Nearley);
        }
        let with_linguists_arrows: usize = STRONG_ARROWS[..10].iter().map(|arrow| rules_with(arrow)).sum();
        let has_spaced_brackets =
            || lines().any(|line| line.split_whitespace().any(|field| matches!(field, "{" | "[" | "(")));
        let is_ebnf = if with_linguists_arrows > 0 {
            has_spaced_brackets()
        } else {
            ["::=", "=", ":"].into_iter().any(|arrow| rules_with(arrow) > 0)
        };
        (ending == "ebnf" || (is_ebnf && has_quotes())).then_some(Notation::Ebnf)
    }

    /// Whether a mistake is one in this notation, rather than a sign that the file is in another.
    pub fn is_certain(self, ending: &str) -> bool {
        match self {
            Notation::Jsgf => true,
            Notation::Dcg => matches!(ending, "pl" | "pro" | "dcg"),
            Notation::Nearley => ending == "ne",
            Notation::Ebnf => ending == "ebnf",
        }
    }

    pub fn without_comments(self, text: &str) -> String {
        match self {
            Notation::Ebnf => {
                joined_names(comments::known(text, &["//", "#", "-- "], &[("(*", "*)"), ("/*", "*/")], &['"', '\'']))
            }
            Notation::Jsgf => comments::known(text, &["//"], &[("/*", "*/")], &['"']),
            Notation::Dcg => comments::known(text, &["%"], &[("/*", "*/")], &['"', '\'']),
            Notation::Nearley => comments::known(text, &["#"], &[("@{%", "%}"), ("{%", "%}")], &['"']),
        }
    }

    fn dialect(self) -> Dialect {
        let (separator, repeats, words, empty) = match self {
            Notation::Ebnf => (" ", Repeats::Brackets, Words::Quoted('"'), ""),
            Notation::Jsgf => (" ", Repeats::Jsgf, Words::Bare, ""),
            Notation::Dcg => (", ", Repeats::Signs, Words::Listed, "[]"),
            Notation::Nearley => (" ", Repeats::Nearley, Words::Quoted('"'), ""),
        };
        Dialect { separator, repeats, words, empty: empty.to_owned(), ..Dialect::default() }
    }
}

/// ISO EBNF lets a name have spaces. With `_` in their place it is one word, of the same length.
fn joined_names(mut text: String) -> String {
    const MOST_JOINED: usize = 500;
    let is_name = |left: &&str| left.contains(' ') && left.chars().all(|c| c.is_alphanumeric() || c == ' ');
    let left_sides = text.lines().filter_map(|line| Some(line.split_once('=')?.0.trim()));
    let mut names: Vec<String> = left_sides.filter(is_name).take(MOST_JOINED).map(str::to_owned).collect();
    names.sort_by_key(|name| std::cmp::Reverse(name.len()));
    for name in names {
        let is_quoted = |at: usize| text[..at].ends_with(['"', '\'']);
        for at in text.match_indices(&name).map(|(at, _)| at).filter(|&at| !is_quoted(at)).collect::<Vec<_>>() {
            text.replace_range(at..at + name.len(), &name.replace(' ', "_"));
        }
    }
    text
}

pub fn read(file: &mut File, notation: Notation, loader: &mut Loader) -> Result<Vec<Entry>> {
    let (rule, title, example) = match notation {
        Notation::Ebnf => (Rule::ebnf, "EBNF", "list = item, { \",\", item } ;"),
        Notation::Jsgf => (Rule::jsgf, "JSGF", "<list> = <item> (and <item>)*;"),
        Notation::Dcg => (Rule::dcg, "a Prolog DCG", "np --> [the], n."),
        Notation::Nearley => (Rule::nearley, "nearley", "list -> item (\",\" item):*"),
    };
    file.dialect = notation.dialect();
    file.read_as.push(title.to_owned());
    loader.limits.check(Limit::Nesting, deepest(file.text))?;
    let nodes = match Notations::parse(rule, file.text) {
        Ok(nodes) => nodes,
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            let at = at.min(file.text.trim_end().len());
            file.mistake(at..at, format!("this is not {title}"), format!("a rule is written {example}"));
            return Ok(Vec::new());
        }
    };
    let mut entries = Vec::new();
    let mut imports = Vec::new();
    let mut publics = Vec::new();
    for node in nodes {
        match node.as_rule() {
            Rule::EOI => {}
            Rule::import => imports.extend(node.into_inner().map(|name| file.span(name.as_str()))),
            Rule::clause => note_once(file, "Clauses that are no grammar rules were passed over."),
            Rule::directive => {
                note_once(file, "nearley's directives were passed over, so rules from other files are missing.")
            }
            _ => {
                let is_public = node.as_str().starts_with("public") && notation == Notation::Jsgf;
                let entry = entry(file, node, entries.is_empty());
                publics.extend(entry.as_ref().filter(|_| is_public).map(|entry| entry.lhs));
                entries.extend(entry);
            }
        }
    }
    if notation == Notation::Jsgf {
        jsgf::resolve(file, &mut entries, &imports, &publics, loader)?;
    }
    if notation == Notation::Dcg {
        prolog::mark_arities(&mut entries);
    }
    weights::interpret(file, &mut entries);
    Ok(entries)
}

/// The parser recurses on brackets, so their depth is checked before it runs.
fn deepest(text: &str) -> usize {
    let (mut depth, mut deepest) = (0usize, 0);
    for (_, mark) in text.lines().flat_map(fields::outside_quotes) {
        match mark {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn note_once(file: &mut File, note: &str) {
    if file.notes.iter().all(|own| own != note) {
        file.notes.push(note.to_owned());
    }
}

fn entry(file: &mut File, node: Node, is_first: bool) -> Option<Entry> {
    let mut nodes = node.into_inner();
    let lead = nodes.next()?;
    let mut inside = lead.clone().into_inner().filter(|node| node.as_rule() != Rule::public);
    let (name, arrow) = (inside.next()?, inside.next()?.as_str());
    file.anonymous = 0;
    let (lhs, arguments) = match part(file, name.clone())? {
        Part::Symbol(lhs) | Part::Category(lhs) => (lhs, Structure::default()),
        Part::Nonterminal(lhs, arguments) => (lhs, arguments),
        _ => return None,
    };
    let choice = nodes.next()?;
    let mut alternatives = Vec::new();
    let mut bar = 0..0;
    for node in choice.clone().into_inner() {
        if matches!(node.as_rule(), Rule::bar | Rule::dcg_bar) {
            bar = file.span(node.as_str());
            continue;
        }
        let digits = node
            .clone()
            .into_inner()
            .next()
            .filter(|first| first.as_rule() == Rule::weight)
            .and_then(|weight| weight.into_inner().next());
        let weight = digits.and_then(|digits| {
            Some(Number { span: file.span(digits.as_str()), value: fields::number(digits.as_str())? })
        });
        if weight.is_some() {
            file.dialect.weights = WeightPlace::Before { open: "/".to_owned(), close: "/ ".to_owned() };
        }
        alternatives.push(Alternative {
            bar: bar.clone(),
            own: file.span(node.as_str().trim()),
            parts: sequence(file, node),
            weight,
        });
    }
    // A list that starts on the line after the arrow may have a bar before its first alternative.
    if alternatives.len() > 1
        && alternatives[0].own.is_empty()
        && file.text[file.span(arrow).end..alternatives[1].bar.start].contains('\n')
    {
        alternatives.remove(0);
    }
    let end = alternatives.last()?.own.end;
    let tail = nodes.next().map_or(end..end, |closing| file.span(closing.as_str()));
    if is_first {
        file.dialect.arrow = format!(" {arrow} ");
        file.dialect.end = format!(
            "{}{}",
            if file.text[..tail.start].ends_with(' ') && !tail.is_empty() { " " } else { "" },
            &file.text[tail.clone()]
        );
        file.dialect.name_marks = (name.as_rule() == Rule::angled).then_some(('<', '>'));
    }
    if choice.as_rule() == Rule::choice && fields::outside_quotes(choice.as_str()).any(|(_, mark)| mark == ',') {
        file.dialect.separator = ", ";
    }
    Some(Entry { lead: file.span(lead.as_str()), lhs, arguments, alternatives, tail })
}

fn sequence(file: &mut File, node: Node) -> Vec<Part> {
    let mut parts = Vec::new();
    for term in node.into_inner().filter(|node| node.as_rule() != Rule::weight) {
        let mut times = 1;
        for node in term.into_inner() {
            match node.as_rule() {
                Rule::times => {
                    times = node.as_str().trim_end_matches('*').trim().parse().unwrap_or(usize::MAX);
                    if times > MOST_SPELT_OUT {
                        file.mistake(
                            file.span(node.as_str()),
                            "this is too many repetitions",
                            "write { x } for any number",
                        );
                    }
                }
                Rule::sign | Rule::jsgf_sign => {
                    let repeated = parts.pop().zip(Repeat::of_sign(node.as_str()));
                    parts.extend(repeated.map(|(last, repeat)| Part::Repeat(Box::new(last), repeat)));
                }
                _ => {
                    let is_small = !matches!(node.as_rule(), Rule::group | Rule::option | Rule::many)
                        || !node.as_str().contains('*');
                    if times > 1 && !is_small {
                        file.mistake(
                            file.span(node.as_str()),
                            "a repetition cannot hold another",
                            "give the inner one a rule of its own",
                        );
                        times = 1;
                    }
                    parts.extend(
                        part(file, node)
                            .into_iter()
                            .flat_map(|part| std::iter::repeat_n(part, times.min(MOST_SPELT_OUT))),
                    );
                }
            }
        }
    }
    parts
}

/// The text between the first and last characters, with escapes undone.
fn unquoted(text: &str) -> String {
    let mut characters = text.chars();
    characters.next();
    characters.next_back();
    let inside = characters.as_str();
    if inside == "\\" {
        inside.to_owned()
    } else {
        inside.replace("\\\"", "\"").replace("\\'", "'").replace("\\\\", "\\")
    }
}

fn word(text: &str) -> Part {
    if text.is_empty() { Part::Choice(vec![Vec::new()]) } else { Part::Word(text.into()) }
}

fn one_of(letters: impl IntoIterator<Item = char>) -> Part {
    Part::Choice(letters.into_iter().map(|letter| vec![word(&letter.to_string())]).collect())
}

/// The members of `[a-z_]`. `None` if they are not few, or include white space or all but some.
fn members(set: &str) -> Option<Vec<char>> {
    let mut letters = set[1..set.len() - 1].chars().peekable();
    let mut members: Vec<char> = Vec::new();
    while let Some(letter) = letters.next() {
        match (letter, members.last().copied()) {
            ('^', None) => return None,
            ('\\', _) => match letters.next()? {
                'd' => members.extend('0'..='9'),
                escaped if escaped.is_alphanumeric() => return None,
                escaped => members.push(escaped),
            },
            ('-', Some(first)) if letters.peek().is_some() => {
                members.extend((first..=letters.next()?).skip(1).take(MOST_SPELT_OUT))
            }
            _ => members.push(letter),
        }
    }
    members.sort_unstable();
    members.dedup();
    (members.len() <= MOST_SPELT_OUT).then_some(members)
}

fn is_white_space(set: &str) -> bool {
    ["\\s", "\\t", "\\n", "\\r", "\\v", "\\f", " "]
        .iter()
        .fold(set.to_owned(), |rest, space| rest.replace(space, ""))
        .is_empty()
}

fn part(file: &mut File, node: Node) -> Option<Part> {
    let text = node.as_str();
    let refuse = |file: &mut File, message: &str, hint: &str| {
        file.mistake(file.span(text), message, hint);
        None
    };
    let mut inside = node.clone().into_inner();
    let choice = |file: &mut File| {
        let sequences: Vec<Node> = node
            .clone()
            .into_inner()
            .next()?
            .into_inner()
            .filter(|node| !matches!(node.as_rule(), Rule::bar | Rule::dcg_bar))
            .collect();
        if sequences.iter().any(|sequence| sequence.clone().into_inner().any(|node| node.as_rule() == Rule::weight)) {
            note_once(file, "Weights inside brackets were left out, since a weight here belongs to a whole rule.");
        }
        Some(Part::Choice(sequences.into_iter().map(|node| sequence(file, node)).collect()))
    };
    Some(match node.as_rule() {
        Rule::name | Rule::nearley_name => Part::Symbol(text.into()),
        Rule::angled if text == "<NULL>" => word(""),
        Rule::angled => Part::Category(Name::from(text[1..text.len() - 1].trim())),
        Rule::string | Rule::phrase => word(&unquoted(text)),
        Rule::token | Rule::lexer_token => word(text),
        Rule::group | Rule::jsgf_group | Rule::dcg_group | Rule::nearley_group => choice(file)?,
        Rule::option | Rule::jsgf_option => Part::Repeat(Box::new(choice(file)?), Repeat::Optional),
        Rule::many => Part::Repeat(Box::new(choice(file)?), Repeat::Star),
        Rule::codes => Part::Choice(vec![unquoted(text).chars().map(|letter| word(&letter.to_string())).collect()]),
        Rule::list => {
            let is_variable = |node: &Node| {
                node.as_rule() == Rule::element
                    && node.as_str().starts_with(|first: char| first.is_uppercase() || first == '_')
            };
            if inside.clone().any(|node| is_variable(&node)) {
                return refuse(file, "this list holds a variable", "a word with a capital is quoted, as in ['Mira']");
            }
            Part::Choice(vec![inside.map(|node| word(&atom(&node))).collect()])
        }
        Rule::nonterminal => {
            let name = inside.next()?;
            let arguments = match inside.next() {
                Some(arguments) => prolog::arguments(file, arguments.as_str())?,
                None => Structure::default(),
            };
            Part::Nonterminal(atom(&name).into(), arguments)
        }
        Rule::range => {
            let [first, last] = [inside.next()?, inside.next()?].map(|end| unquoted(end.as_str()).parse::<char>().ok());
            match first.zip(last).map(|(first, last)| first..=last) {
                Some(letters) if (1..=MOST_SPELT_OUT).contains(&letters.clone().count()) => one_of(letters),
                _ => {
                    return refuse(
                        file,
                        "this range cannot be spelt out",
                        "it runs from one character to a later one, as in \"a\" .. \"z\"",
                    );
                }
            }
        }
        Rule::characters if is_white_space(&text[1..text.len() - 1]) => {
            note_once(file, "White space in the rules stands for nothing, since a sentence is cut into words at it.");
            word("")
        }
        Rule::spans | Rule::characters => match members(text) {
            Some(letters) => one_of(letters),
            None => {
                return refuse(
                    file,
                    "this set of characters cannot be spelt out",
                    "list its members, or name a word in its place",
                );
            }
        },
        Rule::goal => {
            return refuse(
                file,
                "a goal in braces is a program, and nothing in a file is run",
                "write its choices out as rules",
            );
        }
        _ => {
            return refuse(
                file,
                "an exception or a special sequence is not context-free",
                "write out the alternatives that remain",
            );
        }
    })
}

fn atom(node: &Node) -> String {
    if node.as_rule() == Rule::quoted_atom { prolog::unquoted(node.as_str()) } else { node.as_str().to_owned() }
}
