//! A link grammar's formulas and settings, by number.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::affixes::Affixes;
use super::automata::Builder;
use super::connectors::Connectors;
use super::knowledge::Knowledge;
use crate::language::grammar::{Body, Cutting, Define, Formula, Grammar, Kind, Name, Setting, Word};
use crate::parse::lattice::{self, Lattice, NodeId, START};
use crate::parse::model::{Lexicon, ROOT, WordId};
use crate::support::index::{IndexVec, index_vec};

pub struct Dictionary {
    formulas: IndexVec<WordId, Option<Arc<Formula>>>,
    /// With the words that are used as macros.
    macros: FxHashMap<Name, Arc<Formula>>,
    /// Each once, in the grammar's order, which numbers the connectors and so breaks ties between linkages.
    all_formulas: Vec<Arc<Formula>>,
    left_wall: Option<WordId>,
    right_wall: Option<WordId>,
    /// If defined, it bounds the greatest cost along an `&`. Otherwise a disjunct's summed cost is bounded.
    pub(super) cutoff: Option<f64>,
    dialects: FxHashMap<Name, f64>,
    pub(super) length_limits: Vec<Define>,
    /// Whether a word with `ZZZ-`, such as a stray quotation mark, may hang from any word before it.
    pub(super) attaches_strays: bool,
    pub(super) affixes: Affixes,
    pub knowledge: Knowledge,
    pub(super) connectors: OnceLock<Arc<Connectors>>,
    /// Those that no thread is using.
    pub(super) builders: Mutex<Vec<Builder>>,
}

impl Dictionary {
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Dictionary {
        let is_links = grammar.kind() == Some(Kind::Links);
        let mut formulas = index_vec![None; if is_links { lexicon.id_bound() } else { 0 }];
        let (mut macros, mut all_formulas, mut defines) =
            (FxHashMap::default(), Vec::<Arc<Formula>>::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for statement in grammar.statements().take_while(|_| is_links) {
            match &statement.body {
                Body::Link { word, formula } => {
                    lexicon.id(*word).into_iter().for_each(|id| formulas[id] = Some(formula.0.clone()))
                }
                Body::Macro { name, formula } => _ = macros.insert(*name, formula.0.clone()),
                Body::Define(define) => defines.push(&**define),
                _ => {}
            }
            if let Body::Link { formula, .. } | Body::Macro { formula, .. } = &statement.body
                && seen.insert(Arc::as_ptr(&formula.0))
            {
                all_formulas.push(formula.0.clone());
            }
        }
        // A regex class or `<UNKNOWN-WORD>` is a word, though it is written and typed as a macro.
        for (&text, formula) in &macros {
            if let Some(word) = lexicon.id(Word { text, tag: None }) {
                formulas[word] = Some(formula.clone());
            }
        }
        for formula in &all_formulas {
            formula.visit(&mut |part| {
                if let Formula::Macro(name) = part
                    && !macros.contains_key(name)
                {
                    macros.extend(
                        lexicon.id(Word::of_classic(name)).and_then(|word| Some((*name, formulas[word].clone()?))),
                    );
                }
            });
        }
        let wall = |name| lexicon.id(Word::new(name, None)).filter(|&id| formulas.get(id).is_some_and(Option::is_some));
        let of = |setting| defines.iter().copied().filter(move |define| define.setting == setting);
        let limits_length = |define: &&Define| matches!(define.setting, Setting::Unlimited | Setting::LengthLimit(_));
        Dictionary {
            left_wall: wall("LEFT-WALL"),
            right_wall: wall("RIGHT-WALL"),
            cutoff: of(Setting::Cutoff).next().map(Define::cost),
            dialects: of(Setting::Dialect).map(|define| (define.keys[0], define.cost())).collect(),
            length_limits: defines.iter().copied().filter(limits_length).cloned().collect(),
            attaches_strays: grammar.token_settings().0 == Some(Cutting::Affixes),
            affixes: Affixes::new(&defines),
            knowledge: Knowledge::new(&defines),
            connectors: OnceLock::new(),
            builders: Mutex::default(),
            formulas,
            macros,
            all_formulas,
        }
    }

    pub fn formula(&self, word: WordId) -> Option<&Arc<Formula>> {
        self.formulas.get(word)?.as_ref()
    }

    /// What a name in a formula stands for.
    pub fn definition(&self, name: Name) -> Option<&Arc<Formula>> {
        self.macros.get(&name)
    }

    /// What a pair of square brackets costs. A dialect that is not defined is free.
    pub(super) fn cost_of(&self, formula: &Formula) -> f64 {
        match formula {
            Formula::Cost(_, cost) => *cost,
            Formula::Dialect(_, name) => self.dialects.get(name).copied().unwrap_or_default(),
            _ => 0.0,
        }
    }

    /// The macros that a formula uses, however indirectly, the nearest first.
    pub fn macros_in(&self, formula: &Formula) -> Vec<Name> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        let mut add_from = |formula: &Formula, names: &mut Vec<Name>| {
            formula.visit(&mut |part| match *part {
                Formula::Macro(name) if seen.insert(name) => names.push(name),
                _ => {}
            });
        };
        add_from(formula, &mut names);
        let mut opened = 0;
        while let Some(&name) = names.get(opened) {
            if let Some(definition) = self.definition(name) {
                add_from(definition, &mut names);
            }
            opened += 1;
        }
        names
    }

    /// The formula with its macros spelt out, unless that is very long.
    pub fn expanded(&self, formula: &Formula) -> Option<Formula> {
        const MOST_PARTS: usize = 100_000;
        self.expand(formula, &mut MOST_PARTS.clone(), 0)
    }

    fn expand(&self, formula: &Formula, parts_left: &mut usize, depth: usize) -> Option<Formula> {
        const DEEPEST: usize = 200;
        *parts_left = parts_left.checked_sub(1).filter(|_| depth < DEEPEST)?;
        let mut whole = formula.clone();
        if let Formula::Macro(name) = formula {
            return self.expand(self.definition(*name)?, parts_left, depth + 1);
        }
        for part in whole.parts_mut() {
            *part = self.expand(part, parts_left, depth + 1)?;
        }
        Some(whole)
    }

    pub fn all_formulas(&self) -> impl Iterator<Item = &Arc<Formula>> {
        self.all_formulas.iter()
    }

    pub(super) fn connectors(&self) -> &Arc<Connectors> {
        self.connectors.get_or_init(|| Arc::new(Connectors::new(self)))
    }

    pub fn is_left_wall(&self, word: WordId) -> bool {
        self.left_wall == Some(word)
    }

    pub fn is_wall(&self, word: WordId) -> bool {
        self.is_left_wall(word) || self.right_wall == Some(word)
    }

    /// The lattice with whichever walls are defined. The root symbol still ends it, and links to nothing.
    pub(super) fn with_walls(&self, mut lattice: Lattice) -> Lattice {
        let wall =
            |from: NodeId, word, at| lattice::Arc { from, to: from + 1, ..lattice::Arc::over(at..at, word, 0.0) };
        if let Some(right_wall) = self.right_wall {
            for arc in lattice.arcs.iter_mut().filter(|arc| arc.word == ROOT) {
                arc.word = right_wall;
            }
            let end = lattice.end();
            let length = lattice.positions[end];
            lattice.arcs.push(wall(end, ROOT, length));
            lattice.positions.push(length);
        }
        if let Some(left_wall) = self.left_wall {
            for arc in &mut lattice.arcs {
                arc.from += 1;
                arc.to += 1;
            }
            lattice.arcs.push(wall(START, left_wall, 0));
            lattice.positions.insert(START, 0);
        }
        lattice.indexed()
    }
}
