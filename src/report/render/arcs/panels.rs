//! A long sentence cut into panels. Each repeats the outside words that its arcs reach, so no arc is cut.

use super::{diagram, layout::proper_arcs, styled_word};
use crate::report::render::{Style, styled::Styled};
use crate::support::view::{ArcView, LabelledArc, paint::Role};
use std::collections::BTreeSet;
use std::ops::Range;

const MOST_PANELS: usize = 8;
const MOST_WORDS: usize = 200;
/// With fewer words to a panel on average, a table is easier to read.
const FEWEST_WORDS_PER_PANEL: usize = 3;

/// `None` if the panels would be too many or too small.
pub fn draw(view: &ArcView, style: Style) -> Option<Vec<Styled>> {
    let count = view.words.len();
    if count > MOST_WORDS {
        return None;
    }
    let mut panels = Vec::new();
    let mut start = 0;
    while start < count {
        if panels.len() == MOST_PANELS.min(count / FEWEST_WORDS_PER_PANEL) {
            return None;
        }
        let (end, lines) = (start + 1..=count).rev().find_map(|end| Some((end, panel(view, start..end, style)?)))?;
        panels.push(lines);
        start = end;
    }
    Some(panels.join(&Styled::default()))
}

fn panel(view: &ArcView, own: Range<usize>, style: Style) -> Option<Vec<Styled>> {
    let mut arcs = proper_arcs(view);
    arcs.retain(|arc| own.contains(&arc.from) || own.contains(&arc.to));
    let shown: BTreeSet<usize> = arcs.iter().flat_map(|arc| [arc.from, arc.to]).chain(own.clone()).collect();
    let shown: Vec<usize> = shown.into_iter().collect();
    let place = |word: usize| shown.partition_point(|&other| other < word);
    let excerpt = ArcView {
        words: shown.iter().map(|&word| view.words[word].clone()).collect(),
        arcs: arcs.iter().map(|&arc| LabelledArc { from: place(arc.from), to: place(arc.to), ..arc.clone() }).collect(),
        roots: view.roots.iter().filter(|&root| own.contains(root)).map(|&root| place(root)).collect(),
        ..*view
    };
    let styled = |&at: &usize| match &view.words[at] {
        word if own.contains(&at) => styled_word(word),
        word => Styled::new(Role::Faint, &format!("[{}-{}]", word.text, view.number(at))),
    };
    diagram::draw(&excerpt, &shown.iter().map(styled).collect::<Vec<_>>(), style)
}
