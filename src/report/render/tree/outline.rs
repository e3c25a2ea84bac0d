//! A tree drawn like a directory listing.

use super::{Drawn, nodes::Node};
use crate::report::render::{Style, styled::Styled};
use crate::support::view::paint;
use ptree::item::StringItem;
use ptree::print_config::{ASCII_CHARS_TICK, PrintConfig, UTF_CHARS};

const INDENT: usize = 3;

/// `None` if the outline is too wide. The caller limits the depth, on which `ptree` recurses.
pub fn draw(nodes: &[Node], style: Style) -> Option<Drawn> {
    let characters = style.pick(UTF_CHARS, ASCII_CHARS_TICK).into();
    let config = PrintConfig { indent: INDENT, characters, ..PrintConfig::default() };
    let mut is_cut = false;
    let mut bytes = Vec::new();
    ptree::write_tree_with(&item(nodes, 0, style, &mut is_cut), &mut bytes, &config).ok()?;
    let lines = String::from_utf8(bytes).ok()?;
    let lines: Vec<Styled> = lines.lines().map(Styled::unstarred).collect();
    lines.iter().all(|line| line.width() <= style.width).then_some(Drawn { lines, is_cut })
}

fn item(nodes: &[Node], index: usize, style: Style, is_cut: &mut bool) -> StringItem {
    let mark = |node: &Node| if node.is_head { "^" } else { "" };
    let node = &nodes[index];
    // A lone word shares the line of its category, which halves the length of the outline.
    let word = match node.children[..] {
        [only] if node.height == 1 => {
            let word = &nodes[only];
            format!(" {}{}", mark(word), paint::with(word.role(), word.styled(style).unpainted()))
        }
        _ => String::new(),
    };
    let taken = node.depth * INDENT + mark(node).len() + Styled::unstarred(&word).width();
    let (label, is_short) = node.fitted(style.width.saturating_sub(taken), style);
    *is_cut |= is_short;
    let label: String = label.runs().map(|(role, text)| paint::with(role, text)).collect();
    let below = if word.is_empty() { node.children.as_slice() } else { &[] };
    StringItem {
        text: format!("{}{label}{word}", mark(node)),
        children: below.iter().map(|&child| item(nodes, child, style, is_cut)).collect(),
    }
}
