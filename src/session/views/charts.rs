//! The items that an algorithm proved, and the inferences that proved them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart_reader::Reader;
use super::{chart_cells, chart_columns, chart_stack};
use crate::parse::forest::{EdgeId, Forest, ItemId};
use crate::parse::items::Item;
use crate::parse::lattice::{NodeId, START};
use crate::parse::{Algorithm, EARLEY, Engine, LEFT_CORNER, N3, Notation, Referents};
use crate::report::answers::parsing::chart_layouts::{Columns, Layout, Row};
use crate::report::answers::parsing::charts::{ChartItem, ChartListing, Derivations, Trace};
use crate::session::last::Parsed;
use crate::support::error::{Error, Result};
use crate::support::index::first_ids;
use crate::support::interrupt;
use crate::support::view::figure::Figures;
use crate::support::view::{Triangle, paint};
use crate::support::wording::{counted, did_you_mean};

/// What fits on a screen or two.
const MOST_FIGURES: usize = 18;
const MOST_ROWS: usize = 60;
const MOST_VERTICES: usize = 20;
/// Tables with more entries than this give way to pages.
const MOST_ENTRIES: usize = 300;
const MOST_ITEMS: usize = 40;
const MOST_INFERENCES: usize = 15;
const MOST_WAYS: usize = 10;
/// Even `--all` stops somewhere, since a chart can have millions of items.
const MOST_WITH_ALL: usize = 100_000;

/// The flags of `:chart` and `:trace`.
#[derive(Clone, Copy)]
pub struct Extent {
    pub only_used: bool,
    pub all: bool,
}

/// What `:chart` was asked for.
pub struct Query<'a> {
    pub span: Option<(usize, usize)>,
    /// What the items must contain.
    pub text: &'a str,
    pub extent: Extent,
    pub weights: bool,
    pub as_items: bool,
    /// From 0.
    pub page: usize,
}

pub fn chart_item(notation: &Notation, forest: &Forest, id: ItemId) -> ChartItem {
    let item = forest.item(id);
    ChartItem {
        id: id.index(),
        start: item.start.index(),
        end: item.end.index(),
        item: notation.item(item),
        used: false,
    }
}

/// Cuts one page out of a long view, and keeps what the reader must be told about the rest.
struct Pager<'a> {
    query: &'a Query<'a>,
    pages: usize,
    notes: Vec<String>,
}

impl Query<'_> {
    fn page_size(&self, usual: usize) -> usize {
        if self.extent.all { MOST_WITH_ALL } else { usual }
    }

    fn page_of<T>(&self, all: Vec<T>, usual: usize) -> Vec<T> {
        let size = self.page_size(usual);
        all.into_iter().skip(self.page.saturating_mul(size)).take(size).collect()
    }
}

impl Pager<'_> {
    fn cut<T>(&mut self, all: Vec<T>, usual: usize, noun: &str) -> Vec<T> {
        let page = self.query.page + 1;
        self.pages = all.len().div_ceil(self.query.page_size(usual)).max(1);
        if self.pages > 1 {
            let next = if page < self.pages { format!("--page {} goes on, and ", page + 1) } else { String::new() };
            let total = counted(all.len(), noun);
            let narrower = if self.query.extent.only_used { "a span" } else { "a span or --used" };
            self.notes.push(format!("page {page} of {} ({total}): {next}{narrower} narrows them", self.pages));
        }
        self.query.page_of(all, usual)
    }
}

fn has_shapes(reader: &Reader) -> bool {
    matches!(reader.chart.algorithm.engine, Engine::Heads { .. } | Engine::Link) && !reader.chart.lattice.is_cyclic
}

/// The items that the query picks: by their end if the algorithm reads left to right, and else the narrow first.
fn matching(reader: &Reader, query: &Query) -> Result<Vec<ItemId>> {
    let mut matching = Vec::new();
    for (id, item) in reader.forest.items().skip(reader.chart.lattice.arcs.len()) {
        interrupt::check_at(id.index())?;
        if query.span.is_none_or(|span| span == (item.start.index(), item.end.index()))
            && (!query.extent.only_used || reader.is_used(id))
            && (query.text.is_empty() || reader.notation.item(item).contains(query.text))
        {
            matching.push(id);
        }
    }
    let is_by_set = matches!(reader.chart.algorithm.engine, Engine::LeftToRight(_));
    matching.sort_by_key(|&id| {
        let Item { start, end, .. } = *reader.forest.item(id);
        if is_by_set { (end.index(), START) } else { (end.index().saturating_sub(start.index()), start) }
    });
    Ok(matching)
}

pub fn listing(parsed: &mut Parsed, query: &Query) -> Result<ChartListing> {
    let reader = Reader::new(parsed, query.weights)?;
    let matching = matching(&reader, query)?;
    let mut pager = Pager { query, pages: 1, notes: Vec::new() };
    let is_in_vain = matching.is_empty() && !query.text.is_empty();
    if is_in_vain {
        let hint = did_you_mean(
            query.text,
            Algorithm::names(),
            "a span is two numbers, and `:algorithm` lists the algorithms",
        );
        pager.notes.push(format!("`{}` was looked for in the items; {hint}", query.text));
    }
    let is_by_rows = matches!(reader.chart.algorithm.engine, Engine::LeftToRight(_));
    let drawn =
        if query.as_items || (is_in_vain && !is_by_rows) { None } else { textbook(&reader, &matching, &mut pager)? };
    let layout = drawn.unwrap_or_else(|| list(&reader, &matching, &mut pager));
    let items: Vec<_> = query.page_of(matching.clone(), MOST_ITEMS).into_iter().map(|id| reader.item(id)).collect();
    if reader.model.has_regular_rules() && !matches!(layout, Layout::Triangle(_)) {
        pager.notes.insert(0, "a regular rule grows from its head outwards, and <...> is the part in hand".to_owned());
    }
    // The items in JSON come in pages of their own size.
    if query.page >= pager.pages && items.is_empty() {
        return Err(
            Error::usage(format!("this chart has only {}", counted(pager.pages, "page"))).hint("leave out --page")
        );
    }
    Ok(ChartListing { heading: reader.heading(), matching: matching.len(), items, layout, notes: pager.notes })
}

/// The chart as its algorithm is taught, if there is such a way for this input.
fn textbook(reader: &Reader, matching: &[ItemId], pager: &mut Pager) -> Result<Option<Layout>> {
    let query = pager.query;
    let algorithm = reader.chart.algorithm;
    let has_cells = query.span.is_none() && chart_cells::is_row(reader);
    if has_shapes(reader) {
        if *algorithm == N3 && query.weights && has_cells {
            if matching.len() <= query.page_size(MOST_ENTRIES) {
                let legend = "a row is where an item starts and a column where it ends; each has its number, state and [best weight], over its back-pointers";
                return Ok(Some(Layout::Tables { tables: chart_cells::cubic(reader, matching), legend }));
            }
            pager.notes.push("the four tables are long: --all shows them".to_owned());
        }
        return Ok(Some(figures(reader, matching, pager)));
    }
    let Referents::Ground(cfg) = &reader.chart.referents else { return Ok(None) };
    if matches!(algorithm.engine, Engine::Cky) {
        if query.span.is_some() && query.weights && chart_cells::is_row(reader) {
            let rows = pager.cut(chart_cells::ways(reader, cfg, matching), MOST_ROWS, "way");
            let legend =
                "each way takes the best of each child, and has the positions where they meet; --items lists the items";
            return Ok(Some(Layout::List {
                header: vec!["phrase", "weight", "from"],
                rows,
                legend: legend.to_owned(),
            }));
        }
        return Ok(if has_cells { cky(chart_cells::cky(reader, cfg, matching), pager) } else { None });
    }
    if algorithm.name == "glr" {
        let words = reader.sentence(reader.chart.lattice.end().index().saturating_sub(1));
        return Ok(Some(columns(reader, chart_stack::rows(reader, cfg)?, Some(words), pager)));
    }
    if *algorithm != EARLEY && *algorithm != LEFT_CORNER {
        return Ok(None);
    }
    let rows = chart_columns::rows(reader, cfg)?;
    if rows.is_none() {
        pager
            .notes
            .push(format!("one rule to a row would take more than {}", counted(chart_columns::MOST_ROWS, "row")));
    }
    Ok(rows.map(|rows| columns(reader, rows, None, pager)))
}

fn cky(triangle: Triangle, pager: &mut Pager) -> Option<Layout> {
    let query = pager.query;
    if !query.weights && !query.extent.all {
        return Some(Layout::Triangle(triangle));
    }
    if triangle.cells.iter().map(|cell| cell.entries.len()).sum::<usize>() > query.page_size(MOST_ENTRIES) {
        pager.notes.push("the triangle is too long to show in full without --all".to_owned());
        return None;
    }
    let legend = if query.weights {
        "each phrase has its [best weight], over its children and where they meet"
    } else {
        "--items also lists empty phrases, and rules that are partly read"
    };
    Some(Layout::Tables { tables: vec![("", triangle)], legend })
}

fn figures(reader: &Reader, matching: &[ItemId], pager: &mut Pager) -> Layout {
    let only_used = pager.query.extent.only_used;
    let mut items = matching.to_vec();
    if only_used {
        // Each comes straight after what it is built from.
        let mut wanted: FxHashSet<ItemId> = items.into_iter().collect();
        items = reader.derivation.iter().map(|&(id, _)| id).filter(|id| wanted.remove(id)).collect();
    }
    let edge = |id| if only_used { reader.used.get(&id).copied() } else { reader.back_pointer(id) };
    // A derivation reads best in one piece.
    let size = if only_used { MOST_ITEMS } else { MOST_FIGURES };
    let items = pager.cut(items, size, "item").into_iter().map(|id| reader.drawn(id, edge(id))).collect();
    Layout::Figures(Figures { words: reader.sentence(reader.chart.lattice.end().index()), items })
}

fn columns(reader: &Reader, mut rows: Vec<Row>, stack: Option<Vec<String>>, pager: &mut Pager) -> Layout {
    let query = pager.query;
    rows.retain(|row| {
        query.span.is_none_or(|(start, end)| row.column == end && row.origins.contains(&start))
            && (!query.extent.only_used || row.is_used)
            && row.rules.iter().any(|rule| rule.contains(query.text))
    });
    let rows = pager.cut(rows, if stack.is_some() { MOST_VERTICES } else { MOST_ROWS }, "row");
    let title = |row: &Row| (row.column, reader.words(reader.chart.lattice.entering(NodeId::new(row.column))));
    Layout::Columns(Columns {
        titles: rows.iter().map(title).collect(),
        rows,
        stack,
        has_all_sources: query.extent.all,
    })
}

fn list(reader: &Reader, matching: &[ItemId], pager: &mut Pager) -> Layout {
    let is_by_set = matches!(reader.chart.algorithm.engine, Engine::LeftToRight(_));
    let mut rows = Vec::new();
    let mut set = None;
    for id in pager.cut(matching.to_vec(), MOST_ITEMS, "item") {
        let end = reader.forest.item(id).end;
        if is_by_set && set.replace(end) != Some(end) {
            let words = reader.words(reader.chart.lattice.entering(end));
            let after = if end == START { "before any word".to_owned() } else { format!("after {words}") };
            rows.push(vec![String::new(), paint::heading(format!("set {}", end.index())), paint::heading(after)]);
        }
        let item = reader.item(id);
        let mut row = vec![item.id.to_string(), item.span(), item.marked()];
        if let Some(weight) = reader.weight(id) {
            row.extend([weight, reader.back_pointer(id).map(|edge| reader.reason(edge)).unwrap_or_default()]);
        }
        rows.push(row);
    }
    let mut header = vec!["#", "span", "item"];
    if pager.query.weights {
        header.extend(["weight", "from"]);
    }
    let mut legend = reader.chart.algorithm.legend.to_owned();
    if !matches!(reader.chart.referents, Referents::Ground(_)) {
        legend += "; w@2 is the word w that starts at position 2";
    }
    Layout::List { header, rows, legend }
}

/// The next few inferences from the `first`. Notes where to go on from.
pub fn trace(parsed: &mut Parsed, first: usize, extent: Extent) -> Result<Trace> {
    let view = Reader::new(parsed, false)?;
    let forest = &view.chart.forest;
    let most = if extent.all { MOST_WITH_ALL } else { MOST_INFERENCES };
    let used: FxHashSet<EdgeId> = view.derivation.iter().map(|&(_, edge)| edge).collect();
    let is_wanted = |edge: &EdgeId| !extent.only_used || used.contains(edge);
    let edges: Vec<EdgeId> = first_ids(forest.edge_count()).skip(first).filter(is_wanted).take(most).collect();
    let mut conclusions = FxHashMap::default();
    for (item, _) in forest.items() {
        interrupt::check_at(item.index())?;
        for (edge, _) in forest.edges_of(item).filter(|(edge, _)| edges.binary_search(edge).is_ok()) {
            conclusions.insert(edge, item);
        }
    }
    let next = edges.last().map_or(0, |last| last.index() + 1);
    let trace = Trace {
        heading: view.heading(),
        steps: edges.iter().map(|edge| view.step(conclusions[edge], *edge)).collect(),
        inferences: forest.edge_count(),
        finished: edges.len() < most || next == forest.edge_count(),
        conclusions: edges.iter().map(|edge| view.item(conclusions[edge])).collect(),
    };
    parsed.traced = if trace.finished { 0 } else { next };
    Ok(trace)
}

pub fn derivations(parsed: &mut Parsed, number: usize, all: bool) -> Result<Derivations> {
    let view = Reader::new(parsed, false)?;
    let forest = &view.chart.forest;
    if number >= forest.len() {
        let message = format!("the chart has only {}", counted(forest.len(), "item"));
        return Err(Error::usage(message).hint("`:chart --items --all` lists them"));
    }
    let id = ItemId::new(number);
    let mut ways: Vec<EdgeId> = forest.edges_of(id).map(|(edge, _)| edge).collect();
    ways.reverse();
    let premises = |&edge: &EdgeId| forest.edge(edge).premises().map(|premise| view.item(premise)).collect();
    let conclusion = view.item(id);
    let shown = &ways[..ways.len().min(if all { MOST_WITH_ALL } else { MOST_WAYS })];
    let drawing = |&edge: &EdgeId| {
        let premises = forest.edge(edge).premises().map(|premise| view.drawn(premise, None));
        let items = premises.chain([view.drawn(id, Some(edge))]).collect();
        Figures { words: view.sentence(view.chart.lattice.end().index()), items }
    };
    Ok(Derivations {
        item: conclusion.item.clone(),
        derivations: ways.iter().take(MOST_WITH_ALL).map(|&edge| view.step(id, edge)).collect(),
        conclusion,
        ways: ways.len(),
        premises: shown.iter().map(premises).collect(),
        figures: shown.iter().filter(|_| has_shapes(&view)).map(drawing).collect(),
    })
}
