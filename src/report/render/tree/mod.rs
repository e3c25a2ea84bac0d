//! Trees, in the style asked for or else the next plainer one that fits.

mod brackets;
pub mod features;
pub mod layout;
pub mod nodes;
mod outline;
mod top_down;

use super::prose::{note, wrap};
use super::{Style, styled::Styled};
use crate::support::view::{TreeStyle, TreeView, paint::Role};

/// Drawings cost more with every level, and nobody can follow a deeper one.
const DEEPEST_DRAWING: usize = 64;

struct Drawn {
    lines: Vec<Styled>,
    /// Whether some node's features were cut short.
    is_cut: bool,
}

pub fn draw(view: &TreeView, tree_style: TreeStyle, style: Style) -> Vec<Styled> {
    let nodes = nodes::preorder(view);
    if nodes.is_empty() {
        return Vec::new();
    }
    let (Drawn { mut lines, is_cut }, fallback) = fitting(&nodes, tree_style, style);
    if let Some(remark) = fallback {
        lines.extend(note(remark, style));
    }
    if is_cut {
        lines.extend(note("features are cut to fit; :features CATEGORY shows a node whole", style));
    }
    if let Some(meaning) = &view.meaning {
        lines.extend(wrap(&Styled::new(Role::Heading, "meaning: ").with(Role::Plain, meaning), style.width));
    }
    lines
}

/// The drawing, and why it is not in the style that was asked for.
fn fitting(nodes: &[nodes::Node], tree_style: TreeStyle, style: Style) -> (Drawn, Option<&'static str>) {
    if tree_style == TreeStyle::Brackets {
        return (brackets::draw(nodes, style), None);
    }
    if nodes[0].height > DEEPEST_DRAWING {
        return (brackets::draw(nodes, style), Some("too deep to draw; shown as brackets"));
    }
    let is_top_down = tree_style == TreeStyle::TopDown;
    if is_top_down && let Some(lines) = top_down::draw(nodes, style) {
        return (Drawn { lines, is_cut: false }, None);
    }
    match outline::draw(nodes, style) {
        Some(drawn) => (drawn, is_top_down.then_some("too wide to draw; shown as an outline")),
        None => (brackets::draw(nodes, style), Some("too wide to draw; shown as brackets")),
    }
}

#[cfg(test)]
mod tests {
    use crate::report::render::{testing::*, text};
    use crate::support::view::{Block, TreeStyle};

    const HEADED: &str = "(S (NP (Det the) (^N dog)) (^VP (^V gave) (NP Papa) (NP (Det) (^N caviar))))";

    #[test]
    fn top_down_marks_the_head_path() {
        let block = Block::Tree(tree(HEADED), TreeStyle::TopDown);
        assert_draws(
            block.clone(),
            unicode(80),
            "
          S
   ┌──────┺━━━━━━┓
   │             VP
   │       ┏━━━━━╃──────┐
   NP      ┃     │      NP
 ┌─┺━━┓    ┃     │    ┌─┺━━┓
Det   N    V     NP  Det   N
 │    │    │     │    │    │
the  dog  gave  Papa  ε  caviar
",
        );
        assert_draws(
            block,
            ascii(80),
            "
           S
   +-------#========#
   |                VP
   |       #=====+==#--------+
   NP      #     |           NP
 +-#==#    #     |       +---#===#
Det   N    V     NP     Det      N
 |    |    |     |       |       |
the  dog  gave  Papa  (empty)  caviar
",
        );
    }

    #[test]
    fn top_down_aligns_by_display_width() {
        let block = Block::Tree(tree("(Sentence (NP 我们) (VP (V 喜欢) cafe\u{301}))"), TreeStyle::TopDown);
        let expected = "
  Sentence
 ┌───┴────┐
 │        VP
 │     ┌──┴──┐
 NP    V     │
 │     │     │
我们  喜欢  cafe\u{301}
";
        assert_draws(block, unicode(80), expected);
    }

    #[test]
    fn a_wide_tree_becomes_an_outline() {
        assert_draws(
            Block::Tree(tree(HEADED), TreeStyle::TopDown),
            unicode(22),
            "
S
├─ NP
│  ├─ Det the
│  └─ ^N dog
└─ ^VP
   ├─ ^V gave
   ├─ NP Papa
   └─ NP
      ├─ Det ε
      └─ ^N caviar
(too wide to draw;
shown as an outline)
",
        );
    }

    #[test]
    fn brackets_break_only_where_they_must() {
        assert_draws(
            Block::Tree(tree(HEADED), TreeStyle::Brackets),
            ascii(30),
            "
(S
  (NP (Det the) (N dog))
  (VP
    (V gave)
    (NP Papa)
    (NP (Det) (N caviar))))
",
        );
    }

    #[test]
    fn a_very_deep_tree_has_linear_output() {
        let deep = tree(&format!("{}{}", "(S a ".repeat(10_000), ")".repeat(10_000)));
        let out = text(&[Block::Tree(deep.clone(), TreeStyle::TopDown)], ascii(80));
        assert!(out.len() < 3 * deep.penn().len());
        let (brackets, _) = out.split_once("(too deep").unwrap();
        assert_eq!(tree(brackets), deep);
    }
}
