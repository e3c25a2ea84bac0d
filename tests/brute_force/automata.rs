use super::*;

const STATES: [&str; 3] = ["P", "Q", "R"];

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Start(usize),
    Final(usize),
    Move(usize, usize, &'static str),
}

/// Each statement has its head's pattern, then its dependent's.
pub struct Grammar {
    statements: Vec<(Shape, Vec<&'static str>, f64)>,
    roots: Vec<(Vec<&'static str>, f64)>,
}

impl Grammar {
    pub fn random(seed: u64, is_split: bool) -> Grammar {
        let (random, mut statements) = (&mut Rng::with_seed(seed), Vec::new());
        let mut shapes =
            vec![Shape::Start(0), Shape::Start(random.usize(..3)), Shape::Final(2), Shape::Final(random.usize(..2))];
        for _ in 0..random.usize(4..7) {
            shapes.push(match (random.bool(), is_split) {
                (true, true) => Shape::Move(random.usize(..2), random.usize(..3), "right"),
                (false, true) => Shape::Move(random.usize(..3), 2, "left"),
                (right, false) => {
                    Shape::Move(random.usize(..3), random.usize(..3), if right { "right" } else { "left" })
                }
            });
        }
        for shape in shapes {
            for _ in 0..random.usize(1..4) {
                let patterns =
                    (0..if matches!(shape, Shape::Move(..)) { 2 } else { 1 }).map(|_| pattern(random)).collect();
                statements.push((shape, patterns, weight(random)));
            }
        }
        Grammar { statements, roots: vec![(vec!["_"], 0.5), (vec![pick(random, &["a", "@y"])], weight(random))] }
    }

    pub fn text(&self) -> String {
        let line = |(shape, patterns, weight): &(Shape, Vec<&str>, f64)| match *shape {
            Shape::Start(state) => format!("{}: start {} [{weight}]\n", patterns[0], STATES[state]),
            Shape::Final(state) => format!("{}: final {} [{weight}]\n", patterns[0], STATES[state]),
            Shape::Move(from, to, side) => {
                format!("{}: {} -> {} {side} {} [{weight}]\n", patterns[0], STATES[from], STATES[to], patterns[1])
            }
        };
        let roots = self.roots.iter().map(|(patterns, weight)| format!("%root {} [{weight}]\n", patterns[0]));
        CLASSES.to_owned() + &roots.chain(self.statements.iter().map(line)).collect::<String>()
    }

    fn weight(&self, shape: Shape, words: &[Option<&str>]) -> Option<f64> {
        decide(self.statements.iter().filter(|own| own.0 == shape).map(|own| (own.1.clone(), own.2)), words)
    }

    /// One entry for each parse, so a dependency tree may come several times.
    pub fn trees(&self, words: &[&str]) -> Option<Vec<Weighed>> {
        let rooted = |(head, (tree, weight)): (&str, Weighed)| {
            Some((tree, weight * decide(self.roots.iter().cloned(), &[Some(head)])?))
        };
        Some(self.phrases(words)?.into_iter().filter_map(rooted).collect())
    }

    fn phrases<'a>(&self, words: &[&'a str]) -> Option<Vec<(&'a str, Weighed)>> {
        let mut found = Vec::new();
        for (at, &head) in words.iter().enumerate() {
            let starts =
                |own: &(Shape, Vec<&str>, f64)| matches!(own.0, Shape::Start(_)) && fit(own.1[0], Some(head)).is_some();
            if !self.statements.iter().any(starts) && words.len() == 1 {
                found.push((head, (format!("({head} {head})"), 1.0)));
            }
            let start =
                |state| Some((state, at..at + 1, head.to_owned(), self.weight(Shape::Start(state), &[Some(head)])?));
            let mut pending: Vec<_> = (0..3).filter_map(start).collect();
            while let Some((state, span, inside, weight)) = pending.pop() {
                let stop = self.weight(Shape::Final(state), &[Some(head)]).filter(|_| span.len() == words.len());
                found.extend(stop.map(|stop| (head, (format!("({head} {inside})"), weight * stop))));
                let leftwards = (0..span.start).map(|start| ("left", start..span.start, start..span.end));
                let rightwards = (span.end + 1..=words.len()).map(|end| ("right", span.end..end, span.start..end));
                for (side, taken, wider) in leftwards.chain(rightwards) {
                    for (dependent, (tree, below)) in self.phrases(&words[taken])? {
                        let inside =
                            if side == "left" { format!("{tree} {inside}") } else { format!("{inside} {tree}") };
                        for to in 0..3 {
                            let step = self.weight(Shape::Move(state, to, side), &[Some(head), Some(dependent)]);
                            pending.extend(step.map(|step| (to, wider.clone(), inside.clone(), weight * below * step)));
                        }
                    }
                }
                if found.len() > 300 {
                    return None;
                }
            }
        }
        Some(found)
    }
}
