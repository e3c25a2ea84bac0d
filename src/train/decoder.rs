//! The best heads for one training sentence under weights that change after every sentence, and
//! so cannot be a prepared grammar. It is the cubic algorithm with the last dependent as the state.

const NOTHING: f64 = f64::NEG_INFINITY;

pub struct Scores<'a> {
    /// For a head, the dependent before (or the head again), and the next dependent.
    pub attach: &'a dyn Fn(usize, usize, usize) -> f64,
    /// For a head, its last dependent (or the head again), and whether this is its right side.
    pub stop: &'a dyn Fn(usize, usize, bool) -> f64,
    pub root: &'a dyn Fn(usize) -> f64,
}

fn heaviest(options: impl Iterator<Item = (f64, usize)>) -> (f64, usize) {
    options.fold((NOTHING, 0), |best, next| if next.0 > best.0 { next } else { best })
}

/// Heads count from 1, with 0 for the one root.
pub fn best_heads(length: usize, scores: &Scores) -> Vec<usize> {
    // Each holds a weight and the choice that gave it. `half` is by side, head and outer word.
    let table = || vec![vec![(NOTHING, 0); length]; length];
    let (mut half, mut attached, mut siblings) = ([table(), table()], table(), table());
    let step = |from: usize, right: bool| if right { from + 1 } else { from - 1 };
    for (word, side) in (0..length).flat_map(|word| [(word, 0), (word, 1)]) {
        half[side][word][word].0 = (scores.stop)(word, word, side == 1);
    }
    for (first, last) in (1..length).flat_map(|width| (width..length).map(move |last| (last - width, last))) {
        siblings[first][last] =
            heaviest((first..last).map(|cut| (half[1][first][cut].0 + half[0][last][cut + 1].0, cut)));
        for (head, far, right) in [(first, last, true), (last, first, false)] {
            let side = usize::from(right);
            let alone = (half[1 - side][far][step(head, right)].0 + (scores.attach)(head, head, far), head);
            let after = |before: usize| {
                (
                    attached[head][before].0
                        + siblings[before.min(far)][before.max(far)].0
                        + (scores.attach)(head, before, far),
                    before,
                )
            };
            attached[head][far] = heaviest((first + 1..last).map(after).chain([alone]));
            let ending = |dependent: usize| {
                (
                    attached[head][dependent].0 + half[side][dependent][far].0 + (scores.stop)(head, dependent, right),
                    dependent,
                )
            };
            half[side][head][far] = heaviest((first..=last).filter(|&word| word != head).map(ending));
        }
    }
    let (_, root) = heaviest(
        (0..length).map(|word| (half[0][word][0].0 + half[1][word][length - 1].0 + (scores.root)(word), word)),
    );
    let (mut heads, mut pending) = (vec![0; length], vec![(root, 0), (root, length - 1)]);
    while let Some((head, far)) = pending.pop() {
        let right = far > head;
        let (mut dependent, mut outer) = (if far == head { head } else { half[usize::from(right)][head][far].1 }, far);
        while dependent != head {
            let before = attached[head][dependent].1;
            let inner = if before == head {
                step(head, right)
            } else {
                siblings[before.min(dependent)][before.max(dependent)].1 + usize::from(right)
            };
            heads[dependent] = head + 1;
            pending.extend([(dependent, outer), (dependent, inner)]);
            (dependent, outer) = (before, step(inner, !right));
        }
    }
    heads
}
