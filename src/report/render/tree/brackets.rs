//! Indented Penn brackets.

use super::Drawn;
use super::features;
use super::nodes::{Kind, Node};
use crate::report::render::{Style, styled::Styled};
use crate::support::view::{paint::Role, penn_label, with_features};

const INDENT: usize = 2;

pub fn draw(nodes: &[Node], style: Style) -> Drawn {
    // The other half of a line is for the indentation.
    let kept: Vec<String> = nodes.iter().map(|node| features::cut(node.features, style.width / 2, style)).collect();
    let is_cut = nodes.iter().zip(&kept).any(|(node, kept)| node.features != kept);
    let openings: Vec<Styled> = nodes.iter().zip(&kept).map(|(node, kept)| opening(node, kept)).collect();
    let flat_widths = flat_widths(nodes, &openings);
    let closings = closings(nodes);
    // Beyond this the brackets run on like prose, which keeps the output linear in the depth.
    let deepest_indent = style.drawing_width() / 2;
    let mut page = Page { lines: Vec::new(), line: Styled::default(), width: style.width };
    // For each open node: whether it has a bracket to close, and whether its children share its line.
    let mut open: Vec<(bool, bool)> = Vec::new();
    for (index, node) in nodes.iter().enumerate().filter(|(_, node)| node.kind != Kind::Empty) {
        let indent = (node.depth * INDENT).min(deepest_indent);
        let runs_on = open.last().is_some_and(|&(_, flat)| flat) || node.depth * INDENT > deepest_indent;
        let needed = if node.height <= 1 { flat_widths[index] } else { openings[index].width() };
        if runs_on && page.line.width() + 1 + needed <= style.width {
            page.line.push(Role::Plain, " ");
        } else {
            page.start_line(indent.min(style.width.saturating_sub(needed)));
        }
        let flat = page.line.width() + flat_widths[index] + closings[index] <= style.width;
        page.line.append(&openings[index]);
        open.push((node.kind == Kind::Category, flat || node.height <= 1));
        let next = nodes[index + 1..].iter().find(|next| next.kind != Kind::Empty);
        for (bracketed, _) in open.drain(next.map_or(0, |next| next.depth)..) {
            if bracketed {
                page.close_bracket(indent);
            }
        }
    }
    page.start_line(0);
    Drawn { lines: page.lines, is_cut }
}

fn opening(node: &Node, features: &str) -> Styled {
    let bracket = if node.kind == Kind::Category { "(" } else { "" };
    Styled::new(Role::Plain, bracket).with(node.role(), &with_features(&penn_label(node.label), features))
}

/// The width of each subtree written on one line.
fn flat_widths(nodes: &[Node], openings: &[Styled]) -> Vec<usize> {
    let mut widths = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let written = node.children.iter().filter(|&&child| nodes[child].kind != Kind::Empty);
        let children: usize = written.map(|&child| 1 + widths[child]).sum();
        widths[index] = openings[index].width() + children + usize::from(node.kind == Kind::Category);
    }
    widths
}

/// How many brackets of its ancestors close straight after each subtree.
fn closings(nodes: &[Node]) -> Vec<usize> {
    let mut closings = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        if let Some(&last) = node.children.last() {
            closings[last] = closings[index] + 1;
        }
    }
    closings
}

struct Page {
    lines: Vec<Styled>,
    line: Styled,
    width: usize,
}

impl Page {
    fn start_line(&mut self, indent: usize) {
        let full = std::mem::replace(&mut self.line, Styled::spaces(indent));
        if !full.is_empty() {
            self.lines.extend(full.chopped(self.width));
        }
    }

    fn close_bracket(&mut self, indent: usize) {
        if self.line.width() == self.width {
            self.start_line(indent);
        }
        self.line.push(Role::Plain, ")");
    }
}
