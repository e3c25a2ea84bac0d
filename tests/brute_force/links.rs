use super::*;
use std::collections::BTreeSet;

/// The left and the right connectors, the nearest first.
type Disjunct = [Vec<&'static str>; 2];

pub struct Grammar(Vec<BTreeSet<Disjunct>>);

impl Grammar {
    pub fn random(seed: u64) -> Grammar {
        let random = &mut Rng::with_seed(seed);
        let mut side = || (0..pick(random, &[0, 0, 1, 1, 1, 2])).map(|_| pick(random, &["X", "X", "Y"])).collect();
        Grammar(WORDS.map(|_| (0..7).map(|_| [side(), side()]).collect()).to_vec())
    }

    pub fn text(&self) -> String {
        let formula = |[left, right]: &Disjunct| {
            let connectors =
                left.iter().map(|name| format!("{name}-")).chain(right.iter().map(|name| format!("{name}+")));
            format!("({})", connectors.collect::<Vec<_>>().join(" & "))
        };
        let entry = |(word, disjuncts): (&&str, &BTreeSet<Disjunct>)| {
            format!("%link {word}: {}\n", disjuncts.iter().map(formula).collect::<Vec<_>>().join(" or "))
        };
        WORDS.iter().zip(&self.0).map(entry).collect()
    }

    /// Tries every way of labelling every pair of words.
    pub fn linkages(&self, words: &[&str]) -> BTreeSet<Vec<(usize, usize, String)>> {
        let pairs: Vec<_> = (0..words.len()).flat_map(|i| (i + 1..words.len()).map(move |j| (i, j))).collect();
        let mut found = BTreeSet::new();
        for code in 0..3usize.pow(pairs.len() as u32) {
            let label = |at: usize| [None, Some("X"), Some("Y")][code / 3usize.pow(at as u32) % 3];
            let links: Vec<_> = pairs.iter().enumerate().filter_map(|(at, &(i, j))| Some((i, j, label(at)?))).collect();
            let crosses = links.iter().any(|a| links.iter().any(|b| a.0 < b.0 && b.0 < a.1 && a.1 < b.1));
            let mut part: Vec<usize> = (0..words.len()).collect();
            for link in &links {
                let (old, new) = (part[link.0], part[link.1]);
                part.iter_mut().filter(|own| **own == old).for_each(|own| *own = new);
            }
            let is_satisfied = |at: usize| {
                let left = links.iter().rev().filter(|link| link.1 == at).map(|link| link.2).collect();
                let right = links.iter().filter(|link| link.0 == at).map(|link| link.2).collect();
                self.0[WORDS.iter().position(|&word| word == words[at]).unwrap()].contains(&[left, right])
            };
            if !crosses && part.iter().all(|&own| own == part[0]) && (0..words.len()).all(is_satisfied) {
                found.insert(links.iter().map(|link| (link.0 + 1, link.1 + 1, link.2.to_owned())).collect());
            }
        }
        found
    }
}
