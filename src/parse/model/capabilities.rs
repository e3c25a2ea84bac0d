//! What each kind of grammar can do, and what is said when it cannot. The table of algorithms
//! states what each algorithm needs in these terms.

use super::{Model, ROOT, Role};
use crate::language::grammar::Kind;
use crate::support::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capability {
    /// Its parses are trees of productions.
    Trees,
    /// Phrases have categories that the user named.
    Categories,
    /// Every word has an automaton with states.
    States,
    /// Its parses are linkages, with walls, idioms and costs.
    Links,
    /// The next word can be predicted, and sentences generated.
    Prediction,
    /// A tree can be checked against the tokens themselves.
    IntendedTrees,
    Conversion,
    /// It is a plain CFG as it stands, which is what LL and LR tables are made from.
    Tables,
    /// Its weights can be summed and fitted rule by rule.
    Reweighing,
}

struct Row {
    kinds: &'static [Kind],
    /// The message and hint for any other kind.
    refusal: (&'static str, &'static str),
}

impl Capability {
    fn row(self) -> Row {
        const PRODUCTIONS: &[Kind] = &[Kind::Rules, Kind::Automata];
        const FOR_LINKS: &str = "`:parse` and `:why` work on link grammars";
        let (kinds, refusal): (&[Kind], _) = match self {
            Capability::Trees => (PRODUCTIONS, ("a linkage is no tree", "it can be drawn as LaTeX or SVG")),
            Capability::Categories => {
                (&[Kind::Rules], ("only rules have categories", "`:why` shows the phrases that were found"))
            }
            Capability::States => (&[Kind::Automata], ("only automata have states", "`:convert automata` makes them")),
            Capability::Links => (&[Kind::Links], ("only link grammars have connectors", "`:help links` shows one")),
            Capability::Prediction => {
                (PRODUCTIONS, ("this needs rules or automata, and the grammar is made of links", FOR_LINKS))
            }
            Capability::IntendedTrees => {
                (PRODUCTIONS, ("a linkage has no tree to compare", "`:choices` narrows the parses by questions"))
            }
            Capability::Conversion => {
                (PRODUCTIONS, ("a link grammar cannot be converted, since linkages may have cycles", FOR_LINKS))
            }
            Capability::Reweighing => (&[Kind::Rules, Kind::Automata, Kind::Links], ("", "")),
            Capability::Tables => (
                &[Kind::Rules],
                ("tables need a plain CFG, and the grammar is not made of rules", "`:help rules` shows one"),
            ),
        };
        Row { kinds, refusal }
    }

    /// The message and hint, where something other than the grammar's kind is in the way.
    fn refusal_of_model(self, model: &Model) -> Option<(&'static str, &'static str)> {
        match self {
            Capability::IntendedTrees if model.has_features() => Some((
                "a tree of bare names does not say which feature rules it uses",
                "`:choices` narrows the parses by questions, and `:convert ground` makes a grammar without features",
            )),
            Capability::Tables | Capability::Reweighing if model.has_features() => Some((
                "this needs a grammar without features",
                "`:convert ground` makes one, with a category for each feature structure",
            )),
            Capability::IntendedTrees if !model.layers.transducers.is_empty() => Some((
                "a tree cannot be compared with the tokens through transducers",
                "`:choices` narrows the parses by questions",
            )),
            Capability::Tables if model.has_regular_rules() => Some((
                "tables need a plain CFG, and a rule here has a regular right side",
                "write its repeats and options as rules of their own, since the table depends on how that is done",
            )),
            Capability::Tables if !model.is_plain || names_root(model) => Some((
                "tables need a plain CFG, and a rule here has a class, a wildcard, `$` or a head word in brackets",
                "`:convert ground` spells the patterns out",
            )),
            Capability::Tables if !model.layers.is_word_by_word() => Some((
                "tables need a plain CFG, and this grammar has bigrams or transducers",
                "`:parse` reads sentences through them; senses alone are fine here",
            )),
            _ => None,
        }
    }
}

fn names_root(model: &Model) -> bool {
    let rules = model.productions.iter().filter(|production| production.role == Role::Rule);
    rules.flat_map(|rule| &rule.children).any(|(_, test)| test.word() == Some(ROOT))
}

fn refuse((message, hint): (&str, &str)) -> Result<()> {
    Err(Error::not_applicable(message).hint(hint))
}

impl Kind {
    pub fn has(self, capability: Capability) -> bool {
        capability.row().kinds.contains(&self)
    }

    pub fn require(self, capability: Capability) -> Result<()> {
        if self.has(capability) { Ok(()) } else { refuse(capability.row().refusal) }
    }
}

impl Model {
    pub fn has(&self, capability: Capability) -> bool {
        self.kind.has(capability) && capability.refusal_of_model(self).is_none()
    }

    pub fn require(&self, capability: Capability) -> Result<()> {
        self.kind.require(capability)?;
        capability.refusal_of_model(self).map_or(Ok(()), refuse)
    }
}
