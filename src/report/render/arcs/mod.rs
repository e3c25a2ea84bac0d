//! Dependencies and links: one diagram if it fits, else dependencies in panels and links folded, else a table.

mod diagram;
mod folded;
pub mod layout;
mod panels;

use super::{Style, prose::note, styled::Styled, table};
use crate::support::view::paint::{self, Role};
use crate::support::view::{ArcView, ArcWord, Table};

pub fn draw(view: &ArcView, style: Style) -> Vec<Styled> {
    if view.words.is_empty() {
        return Vec::new();
    }
    let words: Vec<Styled> = view.words.iter().map(styled_word).collect();
    let folded = || folded::draw(view, &words, style);
    diagram::draw(view, &words, style).or_else(|| (!view.directed).then(folded)?).unwrap_or_else(|| {
        let (lines, remark) = match panels::draw(view, style) {
            Some(lines) => (lines, "cut to fit; [word-N] is word N, in another panel"),
            None => (table::draw(&as_table(view), style), "too wide to draw; shown as a table"),
        };
        [lines, note(remark, style)].concat()
    })
}

fn styled_word(word: &ArcWord) -> Styled {
    let text = Styled::new(Role::Word, &word.text);
    match &word.tag {
        Some(tag) => text.with(Role::Faint, "/").with(Role::Category, tag),
        None => text,
    }
}

/// One row for each arc, root and unconnected word, in sentence order.
fn as_table(view: &ArcView) -> Table {
    let name = |at: usize| {
        let word: String = styled_word(&view.words[at]).runs().map(|(role, text)| paint::with(role, text)).collect();
        word + &paint::faint(format!("-{}", view.number(at)))
    };
    let mut rows = Vec::new();
    let mut connected = layout::root_flags(view);
    for root in (0..connected.len()).filter(|&at| connected[at]) {
        rows.push((root, vec![name(root), paint::faint("root")]));
    }
    for arc in layout::proper_arcs(view) {
        let (word, other) = if view.directed || arc.to < arc.from { (arc.to, arc.from) } else { (arc.from, arc.to) };
        rows.push((word, vec![name(word), paint::category(&arc.label), name(other)]));
        (connected[word], connected[other]) = (true, true);
    }
    rows.extend((0..connected.len()).filter(|&at| !connected[at]).map(|at| (at, vec![name(at)])));
    rows.sort_by_key(|(word, _)| *word);
    let header = if view.directed { ["word", "label", "head"] } else { ["left", "link", "right"] };
    Table { header: header.map(String::from).into(), rows: rows.into_iter().map(|(_, row)| row).collect() }
}

#[cfg(test)]
mod tests {
    use crate::report::render::{testing::*, text};
    use crate::support::view::Block;

    fn dependencies() -> Block {
        let arcs =
            [(1, 0, "det"), (2, 1, "nsubj"), (2, 4, "obj"), (4, 3, "det"), (2, 7, "obl"), (7, 5, "case"), (7, 6, "")];
        Block::Arcs(sentence("the dog/N ate/V the caviar with a spoon", &arcs, &[2]))
    }

    #[test]
    fn dependencies_point_at_the_dependent() {
        assert_draws(
            dependencies(),
            unicode(80),
            "
                root
                 ├─────────────obl──────────────┐
                 ├─────obj─────┐     ┌──case──┐ │
 ┌─det─┐ ┌─nsubj─┤     ┌─det─┐ │     │    ┌───┤ │
 ▼     │ ▼       │     ▼     │ ▼     ▼    ▼   │ ▼
the   dog/N    ate/V  the   caviar  with  a  spoon
",
        );
        assert_draws(
            dependencies(),
            ascii(80),
            "
                root
                 +-------------obl--------------+
                 +-----obj-----+     +--case--+ |
 +-det-+ +-nsubj-+     +-det-+ |     |    +---+ |
 v     | v       |     v     | v     v    v   | v
the   dog/N    ate/V  the   caviar  with  a  spoon
",
        );
    }

    #[test]
    fn links_may_form_cycles_and_skip_words() {
        let links = [(0, 1, "Ds"), (1, 2, "R"), (2, 4, "RS"), (1, 4, "Bs"), (1, 5, "Ss")];
        assert_draws(
            Block::Arcs(sentence("the 小狗 who um barked ran", &links, &[])),
            unicode(80),
            "
      ┌──────────Ss──────────┐
      ├──────Bs───────┐      │
 ┌─Ds─┼──R──┬───RS────┤      │
 │    │     │         │      │
the  小狗  who  um  barked  ran
",
        );
    }

    #[test]
    fn a_wide_linkage_is_folded_between_words() {
        let links = [(0, 1, "Ds"), (1, 4, "Ss"), (1, 2, "R"), (2, 3, "RS")];
        assert_draws(
            Block::Arcs(sentence("the wolfhound that howled scampered", &links, &[])),
            unicode(24),
            "
         ┌──────────
 ┌──Ds───┼───R───┬──
 │       │       │
the  wolfhound  that

─Ss───────────┐
RS──┐         │
    │         │
  howled  scampered
",
        );
    }

    #[test]
    fn narrow_terminals_get_panels_and_then_a_table() {
        assert_draws(
            dependencies(),
            unicode(42),
            "
               root
                ├────────obl────────┐
                ├────obj────┐       │
 ┌─det─┐┌─nsubj─┤    ┌─det─┐│       │
 ▼     │▼       │    ▼     │▼       ▼
the   dog/N   ate/V the  caviar [spoon-8]

   ┌───────obl───────┐
   │      ┌──case──┐ │
   │      │    ┌───┤ │
   │      ▼    ▼   │ ▼
[ate-3]  with  a  spoon
(cut to fit; [word-N] is word N, in
another panel)
",
        );
        assert_draws(
            dependencies(),
            unicode(26),
            "
word      label  head
the-1     det    dog/N-2
dog/N-2   nsubj  ate/V-3
ate/V-3   root
the-4     det    caviar-5
caviar-5  obj    ate/V-3
with-6    case   spoon-8
a-7              spoon-8
spoon-8   obl    ate/V-3
(too wide to draw; shown
as a table)
",
        );
    }

    #[test]
    fn a_very_long_sentence_has_linear_output() {
        let arcs: Vec<_> = (1..10_000).map(|to| (0, to, "x")).collect();
        let out = text(&[Block::Arcs(sentence(&"w ".repeat(10_000), &arcs, &[0]))], ascii(80));
        assert_eq!(out.lines().count(), 10_002);
    }
}
