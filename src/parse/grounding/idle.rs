//! The rules that their features never let apply.

use rustc_hash::FxHashSet;

use super::Grounder;
use super::chart::{Chart, Words};
use super::steps::Wanted;
use super::store::{CategoryId, Store};
use crate::language::grammar::StatementId;
use crate::parse::model::{Cat, Model, ProductionId};
use crate::support::error::{Kind, Result};
use crate::support::index::{IdSet, Lists};
use crate::support::interrupt;

impl Grounder {
    /// Exact where the categories can be listed. Otherwise only those whose children fit no left sides.
    pub fn idle_rules(&self, backbone: &Model) -> Result<Vec<StatementId>> {
        let mut store = Store::new(&self.steps, backbone.limits, 0);
        let mut applied = IdSet::new(backbone.productions.len());
        match Chart::fill(&self.steps, &mut store, &Words::of_vocabulary(backbone)) {
            Ok(chart) => {
                applied.extend(chart.finishes.iter().map(|&(_, by)| store.states[chart.actives[by].what].production));
            }
            Err(error) if error.is(Kind::Interrupted) => return Err(error),
            Err(_) => {
                let general = |(id, step): (ProductionId, &super::steps::Step)| {
                    Some((step.lhs, store.most_general(&self.steps, id)?))
                };
                let mut left_sides: Vec<_> = self.steps.steps.iter_enumerated().filter_map(general).collect();
                left_sides.sort_unstable();
                left_sides.dedup();
                let left_sides = Lists::new(backbone.categories.len(), left_sides);
                for id in backbone.productions.indices() {
                    if self.can_apply(&mut store, id, &left_sides)? {
                        applied.insert(id);
                    }
                }
            }
        }
        let rules = || backbone.productions.iter_enumerated().filter(|(_, own)| !own.is_forbidden());
        let used: FxHashSet<_> = rules().filter(|&(id, _)| applied[id]).map(|(_, own)| own.source).collect();
        let mut idle: Vec<StatementId> = rules().filter_map(|(_, own)| own.source).collect();
        idle.retain(|&source| !used.contains(&Some(source)));
        idle.sort_unstable();
        idle.dedup();
        Ok(idle)
    }

    fn can_apply(
        &self,
        store: &mut Store,
        production: ProductionId,
        left_sides: &Lists<Cat, CategoryId>,
    ) -> Result<bool> {
        let mut seen = FxHashSet::default();
        // A rule that is refused does apply.
        let Ok(start) = store.start(&self.steps, production) else { return Ok(true) };
        let mut pending = vec![start];
        while let Some(state) = pending.pop() {
            interrupt::check()?;
            let children = match self.steps.steps[production].wanted.get(store.states[state].read) {
                None => return Ok(true),
                Some(Wanted::Word(_)) => vec![None],
                Some(&Wanted::Phrase(cat, _)) => left_sides.get(cat).iter().copied().map(Some).collect(),
            };
            for child in children {
                let Ok(next) = store.advance(&self.steps, state, child) else { return Ok(true) };
                pending.extend(next.filter(|&next| seen.insert(next)));
            }
        }
        Ok(false)
    }
}
