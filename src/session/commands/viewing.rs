//! Looking at the parses of the last sentence.

use super::{Arguments, Command, Effect, Report, Session, Takes, owned};
use crate::session::settings::{self, Settings, TREE_STYLES};
use crate::session::views::features::{self, Wanted};
use crate::session::views::parses::{self, View};
use crate::support::error::{Error, Kind, Result};

pub static COMMANDS: &[Command] = &[
    Command {
        usage: ":tree [N] [STYLE]",
        summary: "draw the Nth best parse as a tree",
        details: "STYLE is top-down, outline or brackets. For automata, the tree shows the states passed through. After an edit, views show the last sentence under the new grammar.",
        example: ":tree 2 outline",
        effect: Effect::Looks,
        takes: Takes::OneOf(styles),
        run: |session, arguments| one(session, arguments, View::Tree),
    },
    Command {
        usage: ":trees [K] [STYLE]",
        summary: "draw the K best parses",
        details: "Five, if K is left out. The rest are never listed, so there may be any number.",
        example: ":trees 3 brackets",
        effect: Effect::Looks,
        takes: Takes::OneOf(styles),
        run: several,
    },
    Command {
        usage: ":deps [N]",
        summary: "draw the Nth best parse as arcs",
        details: "For rules, the arcs follow the head marks.",
        example: ":deps",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: |session, arguments| one(session, arguments, View::Arcs),
    },
    Command {
        usage: ":weights [N]",
        summary: "break a parse's weight down by statement",
        details: "",
        example: ":weights 2",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: breakdown,
    },
    Command {
        usage: ":features [CATEGORY|WORD [K]]",
        summary: "show a node's features as a matrix",
        details: "The node is in the parse last drawn: the root, the Kth of a category from the top, or the phrase just above a word. Its features are as resolved in the whole tree. `:draw features` writes the matrix to a file.",
        example: ":features NP 2",
        effect: Effect::Looks,
        takes: Takes::Names,
        run: node_features,
    },
    Command {
        usage: ":meaning [N]",
        summary: "show how a parse's meaning was composed",
        details: "Each phrase has its rule's term with the children's meanings put in, and what that reduces to. Quantifiers in a store give a reading for each order of their scopes.",
        example: ":meaning",
        effect: Effect::Looks,
        takes: Takes::Nothing,
        run: meaning,
    },
    Command {
        usage: ":lattice [SENTENCE]",
        summary: "show the words that the tokens can stand for",
        details: "Senses, transducers and bigram weights are all in it.",
        example: ":lattice she saw stars",
        effect: Effect::Looks,
        takes: Takes::Sentence,
        run: lattice,
    },
];

const USUAL_TREES: usize = 5;
/// More would fill the memory before the screen.
const MOST_TREES: usize = 100_000;

fn styles(_: &Session) -> Vec<String> {
    owned(TREE_STYLES.iter().map(|&(name, _)| name))
}

fn styled(session: &Session, arguments: &mut Arguments) -> Result<Settings> {
    let style = arguments.take(|word| settings::pick(&TREE_STYLES, word).ok());
    arguments.end()?;
    Ok(Settings { tree: style.unwrap_or(session.settings.tree), ..session.settings })
}

fn one(session: &mut Session, mut arguments: Arguments, view: View) -> Result<Report> {
    let rank = arguments.index();
    let settings = styled(session, &mut arguments)?;
    Ok(Report::new(&parses::one(session, rank, &settings, view)?))
}

fn several(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let wanted = arguments.index().map_or(USUAL_TREES, |last| last + 1);
    if wanted > MOST_TREES {
        return Err(Error::new(Kind::Limit, format!("at most {MOST_TREES} parses are drawn at once"))
            .hint("`:tree N` draws any one, and `:choices` narrows them down"));
    }
    let view = if arguments.text.is_empty() { View::Usual } else { View::Tree };
    let settings = styled(session, &mut arguments)?;
    Ok(Report::new(&parses::best(session, wanted, &settings, view)?))
}

fn breakdown(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let rank = arguments.index();
    arguments.end()?;
    Ok(Report::new(&parses::breakdown(session, rank)?))
}

/// Takes a category or a word, and a number if one follows.
pub(super) fn node<'a>(arguments: &mut Arguments<'a>) -> Option<Wanted<'a>> {
    Some(Wanted { name: arguments.word()?, index: arguments.index().unwrap_or(0) })
}

fn node_features(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let wanted = node(&mut arguments);
    arguments.end()?;
    let (parsed, parse) = session.chosen(None)?;
    Ok(Report::new(&features::of_node(&parsed.parser.model, &parse, wanted)?))
}

fn meaning(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    let rank = arguments.index();
    arguments.end()?;
    let (parsed, parse) = session.chosen(rank)?;
    Ok(Report::new(&features::composition(&parsed.parser.model, &parse)?))
}

fn lattice(session: &mut Session, arguments: Arguments) -> Result<Report> {
    let text = if arguments.text.is_empty() { session.last_sentence()?.text } else { arguments.text.to_owned() };
    let tokens = session.scored_tokens(&text)?;
    Ok(Report::new(&parses::lattice(session.grammar_for(&text)?.model()?, &tokens)?))
}
