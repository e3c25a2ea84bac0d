//! What there is in place of a linkage: one that breaks a rule, or one that leaves words out.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::report::Page;
use crate::report::answers::parsing::parses::{Link, cost};
use crate::support::view::{ArcView, Block, paint};
use crate::support::wording::listed;

const MOST_SKIPPED: usize = 10;
const MOST_EXPLAINED: usize = 4;

#[derive(Clone)]
pub struct Linkage {
    pub view: ArcView,
    pub log_weight: f64,
    /// The rule that it breaks, as a statement and in words.
    pub breaks: Option<(String, String)>,
}

impl Serialize for Linkage {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words = self.view.words.iter().skip(self.view.has_wall.into()).map(|word| word.token());
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("words", &words.collect::<Vec<_>>())?;
        map.serialize_entry("links", &Link::all_of(&self.view))?;
        map.serialize_entry("log_weight", &self.log_weight)?;
        map.serialize_entry("breaks", &self.breaks.as_ref().map(|rule| &rule.0))?;
        map.end()
    }
}

impl Linkage {
    pub fn write(&self, page: &mut Page) {
        page.push(Block::Arcs(self.view.clone()));
        if let Some((_, demand)) = &self.breaks {
            page.line(format!("it {} the rule {demand}", paint::warning("breaks")));
        }
    }

    pub fn write_as_broken(&self, page: &mut Page) {
        page.line(format!("the cheapest linkage that fails post-processing costs {}", cost(self.log_weight)));
        self.write(page);
    }
}

#[derive(Clone, Serialize)]
pub struct Partial {
    pub skipped: Vec<Skipped>,
    #[serde(flatten)]
    pub linkage: Linkage,
}

#[derive(Clone, Serialize)]
pub struct Skipped {
    pub word: String,
    /// From 1.
    pub position: usize,
    /// The sense that comes nearest to being linked, with its connectors that found no partner.
    pub sense: Option<String>,
    pub unmatched: Vec<Unmatched>,
}

#[derive(Clone, Serialize)]
pub struct Unmatched {
    pub connector: String,
    pub reason: String,
}

impl Partial {
    pub fn write(&self, page: &mut Page) {
        let words = self.skipped.iter().map(|own| format!("{} (word {})", paint::word(&own.word), own.position));
        let words = if self.skipped.is_empty() { "a wall".to_owned() } else { listed(words, MOST_SKIPPED) };
        page.line(format!("the best linkage leaves out {words}"));
        self.linkage.write(page);
    }

    pub fn write_unmatched(&self, page: &mut Page) {
        for Skipped { sense, unmatched, .. } in self.skipped.iter().take(MOST_EXPLAINED) {
            let Some(sense) = sense.as_ref().filter(|_| !unmatched.is_empty()) else { continue };
            page.line(format!("{} finds no partner for:", paint::word(sense)));
            page.table(
                &[],
                unmatched.iter().map(|own| vec![format!("  {}", own.connector), own.reason.clone()]).collect(),
            );
        }
    }
}
