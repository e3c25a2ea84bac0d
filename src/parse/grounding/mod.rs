//! A feature grammar to an ordinary one, with a category for each distinct feature structure.
//!
//! The grammar without its features is its *backbone*. Unifying from the words upwards finds the
//! *instances* of the backbone's productions, for one sentence or for all. Any algorithm can then run
//! on those, and since they are distinct, so are the parses.

mod chart;
mod idle;
mod instances;
mod steps;
mod store;

use std::sync::{Mutex, PoisonError};

pub use instances::Extent;

use super::lattice::Lattice;
use super::model::Model;
use crate::support::error::Result;
use chart::{Chart, Words};
use steps::Steps;
use store::Store;

/// A store that has grown past this is not kept for the next sentence.
const MOST_BYTES_KEPT: usize = 64 << 20;

pub struct Grounder {
    steps: Steps,
    /// Those that no thread is using.
    stores: Mutex<Vec<Store>>,
}

impl Grounder {
    /// `None` for a grammar without features.
    pub fn new(backbone: &Model) -> Result<Option<Grounder>> {
        let Some(rules) = backbone.features.clone() else { return Ok(None) };
        Ok(Some(Grounder { steps: Steps::new(backbone, rules)?, stores: Mutex::default() }))
    }

    /// The instances that a lattice reaches, with up to so many clashes in a tree.
    pub fn for_lattice(&self, backbone: &Model, lattice: &Lattice, extent: Extent, clashes: usize) -> Result<Model> {
        let kept = if clashes == 0 { self.stores.lock().unwrap_or_else(PoisonError::into_inner).pop() } else { None };
        let mut store = kept.unwrap_or_else(|| Store::new(&self.steps, backbone.limits, clashes));
        let chart = Chart::fill(&self.steps, &mut store, &Words::of_lattice(backbone, lattice))?;
        let model = instances::model(backbone, &self.steps, &store, &chart, extent);
        if clashes == 0 && store.bytes < MOST_BYTES_KEPT {
            self.stores.lock().unwrap_or_else(PoisonError::into_inner).push(store);
        }
        model
    }

    /// The instances that are in any sentence.
    pub fn for_language(&self, backbone: &Model) -> Result<Model> {
        let mut store = Store::new(&self.steps, backbone.limits, 0);
        let chart = Chart::fill(&self.steps, &mut store, &Words::of_vocabulary(backbone))?;
        instances::model(backbone, &self.steps, &store, &chart, Extent::Parses)
    }
}
