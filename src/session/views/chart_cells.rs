//! Charts as tables with a cell for each span: CKY's one, and the cubic parser's four.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::chart_reader::Reader;
use crate::parse::cfg::{Cfg, GOAL, Symbol};
use crate::parse::forest::{EdgeId, ItemId};
use crate::parse::items::{Form, Item, cfg};
use crate::parse::lattice::START;
use crate::parse::model::ROOT;
use crate::parse::plain_name;
use crate::support::view::figure::Shape;
use crate::support::view::{Triangle, TriangleCell, paint};
use crate::support::wording;

/// Whether the input is a row of words, so that spans make a triangle.
pub fn is_row(reader: &Reader) -> bool {
    let lattice = &reader.chart.lattice;
    let last = lattice.end() - 1;
    last != START && lattice.arcs.iter().all(|arc| arc.to == arc.from + 1 && (arc.word != ROOT || arc.from == last))
}

fn table(reader: &Reader, length: usize, mut items: Vec<ItemId>, entry: impl Fn(ItemId) -> String) -> Triangle {
    items.sort_by_key(|&id| !reader.is_used(id));
    let mut cells: BTreeMap<(usize, usize), Vec<String>> = BTreeMap::new();
    for id in items {
        let Item { start, end, .. } = *reader.forest.item(id);
        cells.entry((start.index(), end.index())).or_default().push(entry(id));
    }
    let cells = cells.into_iter().map(|((start, end), entries)| TriangleCell { start, end, entries });
    Triangle { words: reader.sentence(length), cells: cells.collect() }
}

fn marked(reader: &Reader, id: ItemId, text: String) -> String {
    if reader.is_used(id) { paint::chosen(text) } else { text }
}

fn phrases(reader: &Reader, cfg: &Cfg, items: &[ItemId]) -> Vec<ItemId> {
    let last = reader.chart.lattice.end() - 1;
    let is_phrase = |&id: &ItemId| {
        let Item { start, end, form: Form::Cfg(cfg::Form::Finished(symbol)) } = *reader.forest.item(id) else {
            return false;
        };
        let is_named = matches!(cfg.symbols[symbol], Symbol::Category(cat, _) if !reader.model.is_part(cat));
        start < end && end <= last && symbol != GOAL && is_named
    };
    items.iter().copied().filter(is_phrase).collect()
}

/// For each phrase among `items`, a row for each rule and last split, the best first, as one fills a cell by hand.
pub fn ways(reader: &Reader, cfg: &Cfg, items: &[ItemId]) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for phrase in phrases(reader, cfg, items) {
        let mut ways = Vec::new();
        for (rule, reducing) in reader.forest.edges_of(phrase) {
            let is_rule_so_far = |&id: &ItemId| {
                !matches!(reader.forest.item(id).form, Form::Cfg(cfg::Form::Finished(_)) | Form::Word { .. })
            };
            match reducing.premises {
                [Some(only), None] | [None, Some(only)] if is_rule_so_far(&only) => {
                    let splits = reader.forest.edges_of(only).map(|(split, _)| split);
                    ways.extend(
                        splits
                            .map(|split| (reducing.weight + reader.score(split), vec![(phrase, rule), (only, split)])),
                    );
                }
                _ => ways.push((reader.score(rule), vec![(phrase, rule)])),
            }
        }
        ways.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (at, (log, taken)) in ways.into_iter().enumerate() {
            let name = if at == 0 { marked(reader, phrase, reader.item(phrase).item) } else { String::new() };
            rows.push(vec![name, paint::weight(wording::weight(log)), children(reader, cfg, phrase, &taken)]);
        }
    }
    rows
}

/// The phrases among `items`.
pub fn cky(reader: &Reader, cfg: &Cfg, items: &[ItemId]) -> Triangle {
    table(reader, reader.chart.lattice.end().index() - 1, phrases(reader, cfg, items), |id| {
        let name = marked(reader, id, reader.item(id).item);
        let Some(weight) = reader.weight(id) else { return name };
        format!("{name} [{weight}]\n{}", paint::faint(children(reader, cfg, id, &[])))
    })
}

/// The children of a phrase's best derivation that has some inferences `taken`, with the positions at which they meet.
fn children(reader: &Reader, cfg: &Cfg, phrase: ItemId, taken: &[(ItemId, EdgeId)]) -> String {
    let last_step = |id| taken.iter().find(|own| own.0 == id).map(|own| own.1).or_else(|| reader.back_pointer(id));
    let premises = |id| last_step(id).into_iter().flat_map(|edge| reader.forest.edge(edge).premises());
    let mut parts = Vec::new();
    let mut position = reader.forest.item(phrase).start.index();
    let mut pending: Vec<ItemId> = premises(phrase).collect();
    pending.reverse();
    // Where a cycle gains weight, back-pointers can go round it.
    let mut opened = FxHashSet::default();
    while let Some(id) = pending.pop() {
        let item = reader.forest.item(id);
        let is_phrase = |symbol| match cfg.symbols[symbol] {
            Symbol::Category(cat, _) => !reader.model.is_part(cat),
            Symbol::Word(_) => true,
            Symbol::Group(_) => false,
        };
        let name = match item.form {
            Form::Word { .. } => reader.notation.item(item),
            Form::Cfg(cfg::Form::Finished(symbol)) if is_phrase(symbol) => plain_name(reader.model, cfg, symbol),
            _ if item.start == item.end || !opened.insert(id) => continue,
            _ => {
                pending.extend(premises(id).collect::<Vec<_>>().into_iter().rev());
                continue;
            }
        };
        if !parts.is_empty() {
            parts.push(position.to_string());
        }
        parts.push(name);
        position += item.end.index() - item.start.index();
    }
    parts.join(" ")
}

/// The tables of `eisner-satta-n3`, each with its title.
pub fn cubic(reader: &Reader, items: &[ItemId]) -> Vec<(&'static str, Triangle)> {
    let titles = [
        (Shape::RightHalf, "right halves (complete; the head is the first word)"),
        (Shape::LeftHalf, "left halves (complete; the head is the last word)"),
        (Shape::RightTrapezoid, "right trapezoids (incomplete; the first word takes the last)"),
        (Shape::LeftTrapezoid, "left trapezoids (incomplete; the last word takes the first)"),
    ];
    let entry = |id: ItemId| {
        let drawn = reader.drawn(id, None);
        let mut entry = format!("{} {}", drawn.name, drawn.figure.label);
        let premises = reader.back_pointer(id).map(|edge| reader.premises(edge)).unwrap_or_default();
        if !premises.is_empty() {
            entry += &format!("\n{}", paint::faint(premises.join(" + ")));
        }
        entry
    };
    let of_shape = |(shape, title): (Shape, &'static str)| {
        let own = items.iter().copied().filter(|&id| reader.notation.figure(reader.forest.item(id)).shape == shape);
        (title, table(reader, reader.chart.lattice.end().index(), own.collect(), entry))
    };
    titles.into_iter().map(of_shape).collect()
}
