//! Places the nodes of a tree whose words share the bottom row and whose other nodes stand as low as they can.

use super::nodes::Node;

pub struct Layout {
    pub centres: Vec<usize>,
    pub width: usize,
}

/// How far a subtree reaches on one row, from its centre.
#[derive(Clone, Copy)]
struct Reach {
    left: isize,
    right: isize,
}

/// A subtree's rows, from the words upwards.
type Contour = Vec<Reach>;

/// How much of a label lies to the left of its centre.
pub fn overhang(width: usize) -> usize {
    width.saturating_sub(1) / 2
}

/// For each height, how far down its nodes stand, where a node needs `room(index)` above the next level.
pub fn level_tops(nodes: &[Node], room: impl Fn(usize) -> usize) -> Vec<usize> {
    let mut rooms = vec![0; nodes.first().map_or(0, |root| root.height) + 1];
    for (index, node) in nodes.iter().enumerate() {
        rooms[node.height] = rooms[node.height].max(room(index));
    }
    let mut tops = vec![0; rooms.len()];
    for height in (1..rooms.len()).rev() {
        tops[height - 1] = tops[height] + rooms[height];
    }
    tops
}

/// Packs subtrees as closely as `gap` allows, in time proportional to the nodes times the height.
pub fn arrange(nodes: &[Node], label_widths: &[usize], gap: usize) -> Layout {
    let mut contours = vec![Contour::new(); nodes.len()];
    let mut offsets = vec![0; nodes.len()];
    for (index, node) in nodes.iter().enumerate().rev() {
        let mut contour = Contour::new();
        for &child in &node.children {
            let mut next = std::mem::take(&mut contours[child]);
            // A short child hangs from a stem, which needs room too.
            next.resize(node.height, Reach { left: 0, right: 1 });
            let clearances = contour.iter().zip(&next).map(|(placed, next)| placed.right + gap as isize - next.left);
            offsets[child] = clearances.max().unwrap_or(0);
            for (placed, next) in contour.iter_mut().zip(&next) {
                placed.right = next.right + offsets[child];
            }
            if contour.is_empty() {
                contour = next;
            }
        }
        let centre = centre_over(node.children.iter().map(|&child| offsets[child]).collect());
        for &child in &node.children {
            offsets[child] -= centre;
        }
        for row in &mut contour {
            row.left -= centre;
            row.right -= centre;
        }
        let left = -(overhang(label_widths[index]) as isize);
        contour.push(Reach { left, right: left + label_widths[index].max(1) as isize });
        contours[index] = contour;
    }
    let left = contours.iter().flatten().map(|row| row.left).fold(0, isize::min);
    let right = contours.iter().flatten().map(|row| row.right).fold(0, isize::max);
    let mut centres = vec![left.unsigned_abs(); nodes.len()];
    for (index, node) in nodes.iter().enumerate() {
        for &child in &node.children {
            centres[child] = centres[index].saturating_add_signed(offsets[child]);
        }
    }
    Layout { centres, width: right.abs_diff(left) }
}

/// The midpoint, or an inner child next to it, since a kink of one column looks like a mistake.
fn centre_over(children: Vec<isize>) -> isize {
    let [first, inner @ .., last] = children.as_slice() else { return 0 };
    let middle = (first + last) / 2;
    inner.iter().copied().find(|child| child.abs_diff(middle) <= 1).unwrap_or(middle)
}
