//! Ruling out most unifications by a few bit operations, on the paths that clash most (Kiefer and others, 1999).

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::graph::{GAP, Graph, Kind, Label, Term};
use super::heap::Heap;

/// Enough for all the paths that ever clash in the Alvey grammar.
const WORDS: usize = 6;
type Bits = [u64; WORDS];

/// The bits that say whether a category has a gap.
const WITH_GAP: u64 = 1;
const WITHOUT_GAP: u64 = 2;
const FIRST_FREE_BIT: usize = 2;

/// A feature, and the one that it lies under if it is nested.
type Path = (Option<Label>, Label);

/// One bit for each value of each chosen path.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Signature {
    has: Bits,
    /// The other values of the paths that have one.
    excludes: Bits,
}

impl Signature {
    /// False only where unifying would give more clashes than are allowed.
    #[inline]
    pub fn may_unify(&self, other: &Signature, allowed: usize) -> bool {
        let clashing = self.has.iter().zip(&other.excludes).map(|(has, excludes)| has & excludes);
        if allowed == 0 {
            return clashing.fold(0, |all, word| all | word) == 0;
        }
        clashing.map(|word| word.count_ones() as usize).sum::<usize>() <= allowed
    }

    fn add(&mut self, other: &Signature) {
        for word in 0..WORDS {
            self.has[word] |= other.has[word];
            self.excludes[word] |= other.excludes[word];
        }
    }
}

pub struct QuickCheck {
    values: FxHashMap<(Path, Label), Signature>,
}

/// Calls `visit` on each path of one or two features below a root.
fn visit_paths(graph: &Graph, root: u32, resolve: impl Fn(Term) -> Term, mut visit: impl FnMut(Path, Term)) {
    for branch in graph.branches_of(root) {
        match resolve(branch.value) {
            Term::Node(node) if graph.nodes[node as usize].kind == Kind::Structure => {
                for inner in graph.branches_of(node) {
                    visit((Some(branch.label), inner.label), resolve(inner.value));
                }
            }
            value => visit((None, branch.label), value),
        }
    }
}

impl QuickCheck {
    /// Chooses the paths that the rules' children test most often, and whose values vary most, for their bits.
    pub fn new<'a>(left_sides: impl Iterator<Item = &'a Graph>, children: impl Iterator<Item = &'a Graph>) -> Self {
        let mut tests: FxHashMap<Path, f64> = FxHashMap::default();
        let mut counts: FxHashMap<(Label, Label), f64> = FxHashMap::default();
        for (graph, is_child) in left_sides.map(|graph| (graph, false)).chain(children.map(|graph| (graph, true))) {
            visit_paths(
                graph,
                0,
                |term| term,
                |path, value| {
                    if is_child {
                        *tests.entry(path).or_default() += 1.0;
                    }
                    if let Term::Atom(atom) = value {
                        *counts.entry((path.1, atom)).or_default() += 1.0;
                    }
                },
            );
        }
        let mut values_of: BTreeMap<Label, BTreeSet<Label>> = BTreeMap::new();
        for &(feature, atom) in counts.keys() {
            values_of.entry(feature).or_default().insert(atom);
        }
        let mut ranked = Vec::new();
        for (&path, tests) in &tests {
            let Some(values) = values_of.get(&path.1).filter(|values| values.len() > 1) else { continue };
            let counts = || values.iter().map(|&atom| counts[&(path.1, atom)]);
            let agreeing = counts().map(|count| count * count).sum::<f64>() / counts().sum::<f64>().powi(2);
            ranked.push((tests * (1.0 - agreeing) / (values.len() as f64).sqrt(), path, values));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut check = QuickCheck { values: FxHashMap::default() };
        let mut next = FIRST_FREE_BIT;
        for (_, path, values) in ranked {
            let bits = next..next + values.len();
            if bits.end > WORDS * 64 {
                continue;
            }
            for (&atom, own) in values.iter().zip(bits.clone()) {
                let signature = check.values.entry((path, atom)).or_default();
                for bit in bits.clone() {
                    let side = if bit == own { &mut signature.has } else { &mut signature.excludes };
                    side[bit / 64] |= 1 << (bit % 64);
                }
            }
            next = bits.end;
        }
        check
    }

    pub fn of_graph(&self, graph: &Graph) -> Signature {
        self.signature(graph, 0, |term| term)
    }

    pub fn in_heap(&self, heap: &Heap, root: u32) -> Signature {
        self.signature(&heap.graph, root, |term| heap.resolve(term))
    }

    fn signature(&self, graph: &Graph, root: u32, resolve: impl Fn(Term) -> Term) -> Signature {
        let mut signature = Signature::default();
        if graph.nodes[root as usize].kind != Kind::Structure {
            return signature;
        }
        signature.has[0] = if graph.get(root, GAP).is_some() { WITH_GAP } else { WITHOUT_GAP };
        signature.excludes[0] = (WITH_GAP | WITHOUT_GAP) ^ signature.has[0];
        visit_paths(graph, root, resolve, |path, value| {
            if let Term::Atom(atom) = value
                && let Some(own) = self.values.get(&(path, atom))
            {
                signature.add(own);
            }
        });
        signature
    }
}
