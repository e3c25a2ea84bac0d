//! The best heads for one training sentence under weights that change after every sentence, and
//! so cannot be a prepared grammar. It is the cubic algorithm with the last dependent as the state.

const NOTHING: f64 = f64::NEG_INFINITY;
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A position, and 1 if the word there is marked.
type Sense = (usize, usize);

pub struct Scores<'a> {
    /// For a head, the dependent before (or the head again), and the next dependent.
    pub attach: &'a dyn Fn(usize, usize, Sense) -> f64,
    /// For a head, its last dependent (or the head again), and whether this is its right side.
    pub stop: &'a dyn Fn(usize, usize, bool) -> f64,
    pub root: &'a dyn Fn(Sense) -> f64,
    /// Whether a head is marked if its left side stops after this dependent.
    pub marks: &'a dyn Fn(usize, usize) -> bool,
}

/// By two positions and a mark, a weight and the choice that gave it.
type Table = Vec<Vec<[(f64, Sense); 2]>>;

struct Chart {
    /// By side, head, outer word and the head's mark.
    halves: [Table; 2],
    /// By head, dependent and the dependent's mark, without the dependent's far half.
    attached: Table,
    /// The facing halves of two neighbouring dependents, by the mark of the one on the right.
    siblings: Table,
}

fn heaviest(options: impl Iterator<Item = (f64, Sense)>) -> (f64, Sense) {
    options.fold((NOTHING, (0, 0)), |best, next| if next.0 > best.0 { next } else { best })
}

fn senses(positions: std::ops::Range<usize>) -> impl Iterator<Item = Sense> {
    positions.flat_map(|word| [(word, 0), (word, 1)])
}

fn step(from: usize, side: usize) -> usize {
    if side == RIGHT { from + 1 } else { from - 1 }
}

impl Chart {
    fn attach(&mut self, head: usize, far: usize, mark: usize, scores: &Scores) {
        let side = usize::from(far > head);
        let score = |before: usize| (scores.attach)(head, before, (far, mark));
        let alone = (self.halves[1 - side][far][step(head, side)][mark].0 + score(head), (head, 0));
        let after = |(before, own): Sense| {
            let between = self.siblings[before.min(far)][before.max(far)][[own, mark][side]].0;
            let so_far = self.attached[head][before][own].0 + between;
            (if so_far == NOTHING { NOTHING } else { so_far + score(before) }, (before, own))
        };
        self.attached[head][far][mark] = heaviest(senses(head.min(far) + 1..head.max(far)).map(after).chain([alone]));
    }

    fn finish(&mut self, head: usize, far: usize, scores: &Scores) {
        let side = usize::from(far > head);
        for (last, mark) in senses([far..head, head + 1..far + 1][side].clone()) {
            let below = self.attached[head][last][mark].0 + self.halves[side][last][far][mark].0;
            let weight = below + (scores.stop)(head, last, side == RIGHT);
            for own in [0, 1].into_iter().filter(|&own| side == RIGHT || own == usize::from((scores.marks)(head, last)))
            {
                let held = &mut self.halves[side][head][far][own];
                *held = heaviest([*held, (weight, (last, mark))].into_iter());
            }
        }
    }

    fn heads(&self, root: Sense) -> Vec<usize> {
        let length = self.attached.len();
        let (mut heads, mut pending) = (vec![0; length], vec![(root, 0), (root, length - 1)]);
        while let Some(((head, own), far)) = pending.pop() {
            let side = usize::from(far > head);
            let (mut next, mut outer) =
                (if far == head { (head, 0) } else { self.halves[side][head][far][own].1 }, far);
            while next.0 != head {
                let before = self.attached[head][next.0][next.1].1;
                let [left, right] = [before.min(next), before.max(next)];
                let inner = if before.0 == head {
                    step(head, side)
                } else {
                    self.siblings[left.0][right.0][right.1].1.0 + side
                };
                heads[next.0] = head + 1;
                pending.extend([(next, outer), (next, inner)]);
                (next, outer) = (before, step(inner, 1 - side));
            }
        }
        heads
    }
}

/// Heads count from 1, with 0 for the one root.
pub fn best_heads(length: usize, scores: &Scores) -> Vec<usize> {
    let table = || vec![vec![[(NOTHING, (0, 0)); 2]; length]; length];
    let mut chart = Chart { halves: [table(), table()], attached: table(), siblings: table() };
    for (word, mark) in senses(0..length) {
        chart.halves[LEFT][word][word][0].0 = (scores.stop)(word, word, false);
        chart.halves[RIGHT][word][word][mark].0 = (scores.stop)(word, word, true);
    }
    for (first, last) in (1..length).flat_map(|width| (width..length).map(move |last| (last - width, last))) {
        for mark in [0, 1] {
            let [left, right] = &chart.halves;
            let cut_after = |cut: usize| (right[first][cut][0].0 + left[last][cut + 1][mark].0, (cut, 0));
            chart.siblings[first][last][mark] = heaviest((first..last).map(cut_after));
        }
        for (head, far) in [(first, last), (last, first)] {
            [0, 1].into_iter().for_each(|mark| chart.attach(head, far, mark, scores));
            chart.finish(head, far, scores);
        }
    }
    let [left, right] = &chart.halves;
    let whole = |(word, mark): Sense| left[word][0][mark].0 + right[word][length - 1][mark].0;
    chart.heads(heaviest(senses(0..length).map(|root| (whole(root) + (scores.root)(root), root))).1)
}
