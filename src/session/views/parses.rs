//! Single parses as data, as pictures and in other tools' formats, and the lattice that they run through.

use super::conllu;
use crate::debug::{ambiguity, phrases, weights};
use crate::language::grammar::Define;
use crate::parse::forest::Keep;
use crate::parse::lattice::Lattice;
use crate::parse::lattice::tokens::{Input, Tokens};
use crate::parse::model::{Capability, Model, ROOT};
use crate::parse::{Parse, Parser};
use crate::report::answers::parsing::parses::{
    Analysis, BestParses, Breakdown, Drawing, Factor, LatticeArc, LatticeListing, Link, RankedParse, Reading, Title,
};
use crate::report::render::picture::{self, Format};
use crate::session::Session;
use crate::session::last::Parsed;
use crate::session::settings::Settings;
use crate::support::error::Result;
use crate::support::interrupt;
use crate::support::limits::Limit;
use crate::support::view::{ArcView, ArcWord, Block, TreeView, with_features};

/// Roughly what one word of one parse takes up in an answer, its text and its JSON together.
const BYTES_PER_WORD: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// A tree for rules, and otherwise arcs.
    Usual,
    Tree,
    Arcs,
}

pub fn picture(settings: &Settings, model: &Model, tokens: &Tokens, parse: &Parse, view: View) -> Block {
    let words = parse.typed_words(model, tokens);
    let heads_matter = || !model.is_plain && model.shapes().is_ok_and(|shapes| shapes.heads_matter());
    if (view == View::Tree || (view == View::Usual && model.has(Capability::Categories)))
        && let Some(tree) = parse.phrase_tree(model, &words, settings.heads.unwrap_or_else(heads_matter))
    {
        return Block::Tree(TreeView { meaning: ambiguity::meaning(model, parse), ..tree }, settings.tree);
    }
    Block::Arcs(arcs(model, tokens, parse))
}

pub fn arcs(model: &Model, tokens: &Tokens, parse: &Parse) -> ArcView {
    ArcView { words: parse.typed_words(model, tokens), ..parse.arcs(model) }
}

/// Penn brackets over the words as they were typed. A linkage has none.
pub fn brackets(model: &Model, tokens: &Tokens, parse: &Parse) -> Option<String> {
    parse.plain_tree_over(model, &parse.typed_words(model, tokens)).map(|tree| tree.penn())
}

pub fn formatted(
    settings: &Settings,
    model: &Model,
    tokens: &Tokens,
    parse: &Parse,
    format: Format,
    view: View,
) -> Result<String> {
    if matches!(format, Format::Conllu | Format::Brackets) {
        model.require(Capability::Trees)?;
    }
    Ok(match format {
        Format::Conllu => conllu::parsed(conllu::of_words(model, tokens, parse), "1", model, parse),
        Format::Brackets => brackets(model, tokens, parse).unwrap_or_default() + "\n",
        Format::Latex => match picture(settings, model, tokens, parse, view) {
            Block::Tree(tree, _) => picture::tree_latex(&tree),
            _ => picture::arcs_latex(&arcs(model, tokens, parse)),
        },
        Format::Svg => match picture(settings, model, tokens, parse, view) {
            Block::Tree(tree, _) => picture::tree_svg(&tree),
            _ => picture::arcs_svg(&arcs(model, tokens, parse)),
        },
    })
}

pub(in crate::session) fn drawing(settings: &Settings, parsed: &Parsed, parse: &Parse, view: View) -> Drawing {
    drawing_of(settings, &parsed.parser, &parsed.tokens, parse, view)
}

pub fn drawing_of(settings: &Settings, parser: &Parser, tokens: &Tokens, parse: &Parse, view: View) -> Drawing {
    Drawing {
        picture: picture(settings, &parser.model, tokens, parse, view),
        readings: readings(parser, tokens, parse),
        breaks: parser.model.links.knowledge.broken_by(parse).map(Define::demand),
    }
}

/// Where the grammar's words differ from the tokens by more than case and a tag, which the picture shows.
fn readings(parser: &Parser, tokens: &Tokens, parse: &Parse) -> Vec<Reading> {
    let (typed, own) = (parse.typed_words(&parser.model, tokens), parse.own_words(&parser.model));
    let mut readings = Vec::new();
    for run in parse.alignment(tokens) {
        let at = run.words.start;
        let is_alike = || typed[at].text.to_lowercase() == own[at].text.to_lowercase() && !run.tokens.is_empty();
        if run.words.len() == 1 && (is_alike() || parser.model.links.is_wall(parse.words[at].id)) {
            continue;
        }
        let read: Vec<String> = own[run.words].iter().map(ArcWord::token).collect();
        readings.push(Reading { typed: tokens.as_typed(run.tokens), read: read.join(" ") });
    }
    readings
}

pub fn analysis(parser: &Parser, tokens: &Tokens, parse: &Parse) -> Analysis {
    let typed = parse.typed_words(&parser.model, tokens);
    let real_words = (0..parse.words.len()).filter(|&at| !parser.model.links.is_wall(parse.words[at].id));
    let resolved = parse.resolved(&parser.model);
    let categories = resolved.as_ref().map(|resolved| {
        let label = |phrase: phrases::Phrase| with_features(&phrase.name, &resolved.known(phrase.node).compact());
        phrases::preorder(&parser.model, parse, resolved).into_iter().map(label).collect()
    });
    Analysis {
        meaning: resolved.and_then(|resolved| resolved.meaning(resolved.root())),
        categories,
        tree: parse.plain_tree(&parser.model).map(|tree| tree.penn()),
        typed_tree: parse.plain_tree_over(&parser.model, &typed).map(|tree| tree.penn()),
        forms: Some(real_words.clone().map(|at| typed[at].text.clone()).collect()),
        words: Some(real_words.map(|at| parse.token(&parser.model, at)).collect()),
        heads: parse.heads(),
        labels: parse.named_labels(&parser.model),
        links: parse.tree().is_none().then(|| Link::all_of(&parse.arcs(&parser.model))),
        breaks: parser.model.links.knowledge.broken_by(parse).map(Define::to_string),
    }
}

fn title(rank: usize, parse: &Parse) -> Title {
    Title { log_weight: parse.weight, rank, is_linkage: parse.tree().is_none() }
}

/// A parse as data alone.
pub fn ranked(parser: &Parser, tokens: &Tokens, rank: usize, parse: &Parse) -> RankedParse {
    RankedParse { title: title(rank, parse), analysis: analysis(parser, tokens, parse), same_as: None, drawing: None }
}

/// The parse of some rank, or else the one last drawn.
pub fn one(session: &mut Session, rank: Option<usize>, settings: &Settings, view: View) -> Result<RankedParse> {
    let (parsed, parse) = session.chosen(rank)?;
    Ok(RankedParse {
        title: title(parsed.shown, &parse),
        analysis: analysis(&parsed.parser, &parsed.tokens, &parse),
        same_as: None,
        drawing: Some(drawing(settings, parsed, &parse, view)),
    })
}

pub fn best(session: &mut Session, wanted: usize, settings: &Settings, view: View) -> Result<BestParses> {
    let wants_text = session.wants_text();
    let parsed = session.parsed(Keep::All)?;
    let count = parsed.parses.count()?;
    let mut trees = Vec::new();
    let mut seen = ambiguity::Seen::default();
    // Asking for one parse where there is none gives the error that says so.
    for rank in 0..count.at_most(wanted).max(1) {
        interrupt::check()?;
        let parse = parsed.nth(rank)?;
        let model = &parsed.parser.model;
        model.limits.check_bytes(Limit::Chart, (rank + 1) * (parse.words.len() + 1) * BYTES_PER_WORD)?;
        trees.push(RankedParse {
            title: title(rank, &parse),
            analysis: analysis(&parsed.parser, &parsed.tokens, &parse),
            same_as: seen.add(model, &parse, rank),
            drawing: wants_text.then(|| drawing(settings, parsed, &parse, view)),
        });
    }
    let out_of = (count.at_most(wanted + 1) > wanted).then(|| count.of_things("parse"));
    Ok(BestParses { count: count.to_string(), trees, out_of })
}

pub fn breakdown(session: &mut Session, rank: Option<usize>) -> Result<Breakdown> {
    let prepared = session.prepared();
    let (parsed, parse) = session.chosen(rank)?;
    let factors = weights::of_parse(&prepared.grammar, &parsed.parser.model, &parsed.tokens, &parse);
    let factor = |own: weights::Factor| Factor { statement: own.source, uses: own.uses, log_weight: own.log };
    Ok(Breakdown { title: title(parsed.shown, &parse), factors: factors.into_iter().map(factor).collect() })
}

pub fn lattice(model: &Model, tokens: &Tokens) -> Result<LatticeListing> {
    let lattice = Lattice::new(model, tokens)?;
    let arcs = lattice.arcs.iter().filter(|arc| arc.word != ROOT).map(|arc| LatticeArc {
        word: model.token(arc.word),
        tokens: tokens.spelling(arc.tokens.clone()).join(" "),
        typed: tokens.as_typed(arc.tokens.clone()),
        from: arc.from.index(),
        to: arc.to.index(),
        log_weight: arc.weight,
    });
    let ends = lattice.entering(lattice.end()).iter().map(|&arc| lattice.arc(arc).from.index()).collect();
    Ok(LatticeListing { cyclic: lattice.is_cyclic, arcs: arcs.collect(), tokens: tokens.len(), ends })
}
