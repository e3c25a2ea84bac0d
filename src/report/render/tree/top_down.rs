//! The textbook picture of a tree.

use super::features;
use super::layout::{arrange, level_tops, overhang};
use super::nodes::Node;
use crate::report::render::Style;
use crate::report::render::canvas::{Canvas, Stroke};
use crate::report::render::styled::{Styled, widest};
use crate::support::view::paint::Role;

/// With more features than this under a name, a tree is taller than a screen.
const MOST_STACKED: usize = 4;

/// `None` if the picture is too wide, even with each node's features listed under its name.
pub fn draw(nodes: &[Node], style: Style) -> Option<Vec<Styled>> {
    let beside: Vec<Vec<Styled>> = nodes.iter().map(|node| vec![node.fitted(usize::MAX, style).0]).collect();
    labelled(nodes, beside, style).or_else(|| {
        let under: Vec<Vec<Styled>> = nodes.iter().map(|node| stacked(node, style)).collect();
        let most = under.iter().map(|lines| lines.len() - 1).max()?;
        (1..=MOST_STACKED).contains(&most).then(|| labelled(nodes, under, style))?
    })
}

fn stacked(node: &Node, style: Style) -> Vec<Styled> {
    let mut lines = vec![node.styled(style)];
    lines.extend(features::split(node.features).into_iter().map(|feature| Styled::new(Role::Plain, feature)));
    lines
}

/// Each label has one line or more.
fn labelled(nodes: &[Node], labels: Vec<Vec<Styled>>, style: Style) -> Option<Vec<Styled>> {
    let widths: Vec<usize> = labels.iter().map(widest).collect();
    let mut layouts = [2, 1].into_iter().map(|gap| arrange(nodes, &widths, gap));
    let centres = layouts.find(|layout| layout.width <= style.drawing_width())?.centres;
    let tops = level_tops(nodes, |index| labels[index].len() + 1);
    let mut canvas = Canvas::default();
    for ((node, label), &centre) in nodes.iter().zip(labels).zip(&centres) {
        let top = tops[node.height];
        let last_line = top + label.len() - 1;
        for (row, line) in (top..).zip(label) {
            canvas.write(row, centre - overhang(line.width()), line);
        }
        // The head goes last, so that its heavy line lies over the light ones.
        for (is_head, stroke) in [(false, Stroke::Light), (true, Stroke::Heavy)] {
            for &child in node.children.iter().filter(|&&child| nodes[child].is_head == is_head) {
                let fork = tops[node.height - 1] - 1;
                canvas.vertical(centre, last_line, fork, stroke);
                canvas.horizontal(fork, centre, centres[child], stroke);
                canvas.vertical(centres[child], fork, tops[nodes[child].height], stroke);
            }
        }
    }
    Some(canvas.finish(Role::Plain, style))
}
