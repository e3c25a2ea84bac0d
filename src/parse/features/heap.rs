//! Where graphs are unified. They are copied in, joined by forwarding, and copied out in canonical form.
//!
//! Nothing here recurses, so a structure may be of any depth.

use super::graph::{Branch, GAP, Graph, Kind, Label, Node, Term};

/// Why a rule could not be applied, other than by a clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    Cycle,
    TooLarge,
    NeverReduces,
    /// A structure or a sequence was put into a lambda term.
    NoTerm,
}

/// Two values that should have been one.
pub struct Clash {
    pub path: Vec<Label>,
    /// `None` for a category's lack of a gap.
    pub values: [Option<Term>; 2],
    /// The variable or node that brought each, which says where it came from.
    pub carriers: [Term; 2],
}

/// How full the heap was at some moment.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    pub nodes: u32,
    variables: u32,
}

/// Two values still to be unified, and the merged branch that leads to them.
#[derive(Clone, Copy)]
struct Pair {
    terms: [Term; 2],
    branch: Option<usize>,
    /// The step of the trail that they lie under.
    above: Option<usize>,
}

const UNSEEN: u32 = u32::MAX;

#[derive(Default)]
pub struct Heap {
    pub(super) graph: Graph,
    forwards: Vec<Option<Term>>,
    bindings: Vec<Option<Term>>,
    /// Whether each atom is loaded through a variable of its own, so that a clash can tell where it came from.
    pub traces_atoms: bool,
    pub clashes: Vec<Clash>,
    pending: Vec<Pair>,
    trail: Vec<Pair>,
    /// While copying out, the number that each node and variable was given.
    node_numbers: Vec<u32>,
    variable_numbers: Vec<u32>,
    queue: Vec<u32>,
}

impl Mark {
    /// Whether a variable or node was there already.
    pub fn holds(self, term: Term) -> bool {
        match term {
            Term::Variable(variable) => variable < self.variables,
            Term::Node(node) => node < self.nodes,
            Term::Atom(_) => false,
        }
    }
}

impl Heap {
    pub fn clear(&mut self) {
        self.graph.clear();
        self.forwards.clear();
        self.bindings.clear();
        self.clashes.clear();
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.forwards.len() as u32, variables: self.bindings.len() as u32 }
    }

    /// Makes so many variables, and returns the first.
    pub fn fresh(&mut self, count: u32) -> u32 {
        let first = self.bindings.len();
        self.bindings.resize(first + count as usize, None);
        first as u32
    }

    pub fn bind(&mut self, variable: u32, value: Term) {
        self.bindings[variable as usize] = Some(value);
    }

    pub(super) fn forward(&mut self, node: u32, to: Term) {
        self.forwards[node as usize] = Some(to);
    }

    pub fn push(&mut self, kind: Kind, branches: impl IntoIterator<Item = Branch>) -> Term {
        self.forwards.push(None);
        Term::Node(self.graph.push(kind, branches))
    }

    pub fn kind(&self, node: u32) -> &Kind {
        &self.graph.nodes[node as usize].kind
    }

    pub fn branches(&self, node: u32) -> &[Branch] {
        self.graph.branches_of(node)
    }

    /// The value of a structure's feature.
    pub fn get(&self, structure: Term, feature: Label) -> Option<Term> {
        let Term::Node(node) = self.resolve(structure) else { return None };
        self.graph.get(node, feature).filter(|_| *self.kind(node) == Kind::Structure).map(|value| self.resolve(value))
    }

    /// Copies in a graph with variables of its own, and returns its root.
    pub fn load(&mut self, graph: &Graph) -> u32 {
        let variables = self.fresh(graph.variables);
        self.load_sharing(graph, variables)
    }

    /// The same for a graph whose variables start at one that exists.
    pub fn load_sharing(&mut self, graph: &Graph, variables: u32) -> u32 {
        let (nodes, branches) = (self.graph.nodes.len() as u32, self.graph.branches.len() as u32);
        self.graph.nodes.extend(graph.nodes.iter().map(|node| Node {
            kind: node.kind.clone(),
            branches: node.branches.start + branches..node.branches.end + branches,
        }));
        self.forwards.resize(self.graph.nodes.len(), None);
        self.graph.branches.extend(graph.branches.iter().map(|&Branch { label, value }| {
            let value = match value {
                Term::Variable(variable) => Term::Variable(variables + variable),
                Term::Node(node) => Term::Node(nodes + node),
                Term::Atom(_) if self.traces_atoms => {
                    self.bindings.push(Some(value));
                    Term::Variable(self.bindings.len() as u32 - 1)
                }
                Term::Atom(_) => value,
            };
            Branch { label, value }
        }));
        nodes
    }

    /// What a term has come to stand for.
    #[inline]
    pub fn resolve(&self, mut term: Term) -> Term {
        while let Some(next) = self.next(term) {
            term = next;
        }
        term
    }

    #[inline]
    fn next(&self, term: Term) -> Option<Term> {
        match term {
            Term::Atom(_) => None,
            Term::Variable(variable) => self.bindings[variable as usize],
            Term::Node(node) => self.forwards[node as usize],
        }
    }

    /// As [`resolve`](Self::resolve), but stops at the variable that holds an atom.
    #[inline]
    fn carrier(&self, mut term: Term) -> Term {
        while let Some(next @ (Term::Variable(_) | Term::Node(_))) = self.next(term) {
            term = next;
        }
        term
    }

    /// Unifies two terms. So many clashes are `allowed` in all: each is noted, and leaves its place open.
    pub fn unify(&mut self, first: Term, second: Term, allowed: usize) -> bool {
        self.pending.clear();
        self.trail.clear();
        self.pending.push(Pair { terms: [first, second], branch: None, above: None });
        while let Some(pair) = self.pending.pop() {
            let carriers = pair.terms.map(|term| self.carrier(term));
            let values = carriers.map(|carrier| self.resolve(carrier));
            let agree = match values {
                [one, other] if one == other => true,
                [Term::Variable(open), _] => {
                    self.bind(open, carriers[1]);
                    true
                }
                [_, Term::Variable(open)] => {
                    self.bind(open, carriers[0]);
                    true
                }
                [Term::Node(one), Term::Node(other)] => self.merge(one, other, pair),
                _ => false,
            };
            if !agree {
                if self.clashes.len() >= allowed {
                    return false;
                }
                self.pass_over(pair, values, carriers);
            }
            if self.clashes.len() > allowed {
                return false;
            }
        }
        true
    }

    fn path(&self, pair: Pair) -> Vec<Label> {
        let steps = std::iter::successors(Some(pair), |step| step.above.map(|above| self.trail[above]));
        let is_feature = |step: &Pair| {
            let holder = step.above.map(|above| self.resolve(self.trail[above].terms[0]));
            matches!(holder, Some(Term::Node(node)) if *self.kind(node) == Kind::Structure)
        };
        let branches = steps.filter(is_feature).filter_map(|step| step.branch);
        let mut path: Vec<Label> = branches.map(|branch| self.graph.branches[branch].label).collect();
        path.reverse();
        path
    }

    /// Neither value is known to be the wrong one, so both give way to a variable.
    fn pass_over(&mut self, pair: Pair, values: [Term; 2], carriers: [Term; 2]) {
        self.clashes.push(Clash { path: self.path(pair), values: values.map(Some), carriers });
        let open = Term::Variable(self.fresh(1));
        if let Some(branch) = pair.branch {
            self.graph.branches[branch].value = open;
        }
        for (term, carrier) in pair.terms.into_iter().zip(carriers) {
            match (term, carrier) {
                (_, Term::Variable(variable)) | (Term::Variable(variable), _) => self.bind(variable, open),
                _ => {}
            }
        }
    }

    fn merge(&mut self, one: u32, other: u32, pair: Pair) -> bool {
        let [mut left, mut right] = [one, other].map(|node| {
            let range = &self.graph.nodes[node as usize].branches;
            range.start as usize..range.end as usize
        });
        let is_open = *self.kind(one) == Kind::Structure;
        if self.kind(one) != self.kind(other) || (!is_open && left.len() != right.len()) {
            return false;
        }
        let above = Some(self.trail.len());
        self.trail.push(pair);
        self.forward(other, Term::Node(one));
        let first = self.graph.branches.len();
        let mut lone_gap = None;
        let branches = &mut self.graph.branches;
        while !left.is_empty() || !right.is_empty() {
            let label = |side: &std::ops::Range<usize>| {
                if side.is_empty() { usize::MAX } else { branches[side.start].label.index() }
            };
            let (ours, theirs) = (label(&left), label(&right));
            let kept = branches[if ours <= theirs { left.start } else { right.start }];
            if ours == theirs {
                let terms = [kept.value, branches[right.start].value];
                if terms[0] != terms[1] {
                    self.pending.push(Pair { terms, branch: Some(branches.len()), above });
                }
            } else if kept.label == GAP {
                lone_gap = Some([ours, theirs].map(|label| (label == GAP.index()).then_some(kept.value)));
            }
            branches.push(kept);
            left.start += usize::from(ours <= theirs);
            right.start += usize::from(theirs <= ours);
        }
        self.graph.nodes[one as usize].branches = first as u32..self.graph.branches.len() as u32;
        if let Some(values) = lone_gap {
            let path = self.path(pair).into_iter().chain([GAP]).collect();
            self.clashes.push(Clash { path, values, carriers: [one, other].map(Term::Node) });
        }
        true
    }

    /// Whether some node below a term leads back to itself.
    pub fn has_cycle(&mut self, root: Term) -> bool {
        const OPEN: u32 = 0;
        const DONE: u32 = 1;
        let Term::Node(root) = self.resolve(root) else { return false };
        self.node_numbers.clear();
        self.node_numbers.resize(self.forwards.len(), UNSEEN);
        self.queue.clear();
        self.queue.push(root);
        while let Some(&node) = self.queue.last() {
            if self.node_numbers[node as usize] != UNSEEN {
                self.node_numbers[node as usize] = DONE;
                self.queue.pop();
                continue;
            }
            self.node_numbers[node as usize] = OPEN;
            for branch in self.graph.branches_of(node) {
                if let Term::Node(below) = self.resolve(branch.value) {
                    match self.node_numbers[below as usize] {
                        OPEN => return true,
                        UNSEEN => self.queue.push(below),
                        _ => {}
                    }
                }
            }
        }
        false
    }

    /// Copies out all that lies below a node, numbered breadth first, unless that is over `most` values.
    pub fn extract(&mut self, root: Term, most: usize, out: &mut Graph) -> Result<(), Trouble> {
        out.clear();
        let Term::Node(root) = self.resolve(root) else { return Ok(()) };
        self.node_numbers.clear();
        self.node_numbers.resize(self.forwards.len(), UNSEEN);
        self.variable_numbers.clear();
        self.variable_numbers.resize(self.bindings.len(), UNSEEN);
        self.queue.clear();
        self.queue.push(root);
        while let Some(&node) = self.queue.get(out.nodes.len()) {
            let first = out.branches.len() as u32;
            for branch in self.graph.branches_of(node) {
                let value = match self.resolve(branch.value) {
                    Term::Variable(variable) => {
                        let number = &mut self.variable_numbers[variable as usize];
                        if *number == UNSEEN {
                            *number = out.variables;
                            out.variables += 1;
                        }
                        Term::Variable(*number)
                    }
                    Term::Node(below) => {
                        let number = &mut self.node_numbers[below as usize];
                        if *number == UNSEEN || !self.graph.nodes[below as usize].kind.has_identity() {
                            *number = self.queue.len() as u32;
                            self.queue.push(below);
                        }
                        Term::Node(*number)
                    }
                    atom => atom,
                };
                out.branches.push(Branch { label: branch.label, value });
            }
            out.nodes.push(Node { kind: self.kind(node).clone(), branches: first..out.branches.len() as u32 });
            if out.branches.len() > most {
                return Err(Trouble::TooLarge);
            }
        }
        Ok(())
    }
}
