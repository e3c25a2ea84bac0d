//! Telling apart the categories that have one name.

use crate::language::grammar::{GAP, Structure, TYPE, Value};
use crate::parse::model::{Cat, Model};
use crate::support::wording::shortened;

const MOST_NAMED: usize = 3;
const LONGEST_VALUE: usize = 60;

/// Each value in a structure that is no structure itself, after its path, as in `AGR.NUM=sg`.
pub fn paths(structure: &Structure, above: &str, found: &mut Vec<String>) {
    for (feature, value) in &structure.features {
        let path = match feature.as_str() {
            TYPE => above.trim_end_matches('.').to_owned(),
            GAP => format!("{above}gap"),
            name => format!("{above}{name}"),
        };
        match value {
            Value::Structure(nested) => paths(nested, &format!("{path}."), found),
            other => found.push(format!("{path}={}", other.compact())),
        }
    }
}

/// A category with the features that some of its rivals lack, or else without those that they have.
pub fn distinguished(model: &Model, cat: Cat, rivals: impl Iterator<Item = Cat>) -> String {
    let settled = |cat: Cat| {
        let mut structure: Structure = model.features_of(cat).unwrap_or_default();
        structure.features.retain(|(_, value)| !matches!(value, Value::Variable(_)));
        let mut found = Vec::new();
        paths(&structure, "", &mut found);
        found
    };
    let (own, rivals): (_, Vec<Vec<String>>) = (settled(cat), rivals.map(settled).collect());
    let listed = |paths: Vec<&String>| {
        paths.iter().take(MOST_NAMED).map(|path| shortened(path, LONGEST_VALUE)).collect::<Vec<_>>().join(", ")
    };
    let telling: Vec<&String> = own.iter().filter(|path| rivals.iter().any(|rival| !rival.contains(path))).collect();
    let mut lacking: Vec<&String> = rivals.iter().flatten().filter(|path| !own.contains(path)).collect();
    lacking.sort_unstable();
    lacking.dedup();
    match (telling.is_empty(), lacking.is_empty()) {
        (false, _) => format!("{}[{}]", model.name(cat), listed(telling)),
        (true, false) => format!("{} without {}", model.name(cat), listed(lacking)),
        (true, true) => model.featured_name(cat),
    }
}
