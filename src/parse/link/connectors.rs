//! When two connectors make a link.

use rustc_hash::FxHashMap;

use super::Dictionary;
use crate::language::grammar::{Connector, Define, Formula, Name, Setting, Side};
use crate::support::index::{IndexVec, Lists, id};

id! {
    pub struct ConnectorId;
}

/// All of a dictionary's connectors, numbered in an order that no sentence affects.
pub struct Connectors {
    all: IndexVec<ConnectorId, Connector>,
    ids: FxHashMap<Connector, ConnectorId>,
    /// For each connector, those facing it whose names it matches, sorted.
    pub partners: Lists<ConnectorId, ConnectorId>,
    /// The longest link that each can make.
    lengths: IndexVec<ConnectorId, u32>,
}

impl Connectors {
    pub fn new(dictionary: &Dictionary) -> Connectors {
        let mut all: IndexVec<ConnectorId, Connector> = IndexVec::new();
        let mut ids = FxHashMap::default();
        for formula in dictionary.all_formulas() {
            formula.visit(&mut |part| {
                if let &Formula::Connector(connector) = part {
                    ids.entry(connector).or_insert_with(|| all.push(connector));
                }
            });
        }
        let mut by_capitals: FxHashMap<(&str, bool), Vec<ConnectorId>> = FxHashMap::default();
        for (id, connector) in all.iter_enumerated() {
            by_capitals.entry((capitals(connector.name.as_str()), connector.side == Side::Left)).or_default().push(id);
        }
        let mut partners = Lists::default();
        for connector in &all {
            let facing =
                by_capitals.get(&(capitals(&connector.name), connector.side != Side::Left)).into_iter().flatten();
            partners.push(facing.copied().filter(|&other| names_match(&connector.name, &all[other].name)));
        }
        let lengths = all.iter().map(|connector| length_limit(&dictionary.length_limits, &connector.name)).collect();
        Connectors { all, ids, partners, lengths }
    }

    pub fn find(&self, connector: &Connector) -> Option<ConnectorId> {
        self.ids.get(connector).copied()
    }

    #[inline]
    pub fn can_span(&self, first: ConnectorId, second: ConnectorId, distance: u32) -> bool {
        distance <= self.lengths[first].min(self.lengths[second])
    }

    pub fn get(&self, id: ConnectorId) -> &Connector {
        &self.all[id]
    }
}

/// The last limit that names it decides. Once some connectors are unlimited, all the others are short.
fn length_limit(limits: &[Define], name: &str) -> u32 {
    const SHORT: u32 = 16;
    let names_it = |listed: &Name| {
        listed.split_once('*').map_or_else(|| names_match(listed, name), |(start, _)| name.starts_with(start))
    };
    match limits.iter().rev().find(|limit| limit.values.0.iter().any(names_it)).map(|limit| limit.setting) {
        Some(Setting::LengthLimit(length)) => length.into(),
        None if limits.iter().any(|limit| limit.setting == Setting::Unlimited) => SHORT,
        _ => u32::MAX,
    }
}

/// A connector's `h` or `d`, its capitals, and its subscript.
pub fn parts(name: &str) -> (Option<char>, &str, &str) {
    let role = name.chars().next().filter(char::is_ascii_lowercase);
    let rest = &name[usize::from(role.is_some())..];
    let (capitals, subscript) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_uppercase() && c != '_').unwrap_or(rest.len()));
    (role, capitals, subscript)
}

pub fn without_subscript(name: &str) -> &str {
    &name[..name.len() - parts(name).2.len()]
}

fn capitals(name: &str) -> &str {
    parts(name).1
}

pub fn names_match(first: &str, second: &str) -> bool {
    let ((role, capitals, subscript), (other_role, other_capitals, other_subscript)) = (parts(first), parts(second));
    capitals == other_capitals
        && (role.is_none() || role != other_role)
        && subscript.chars().zip(other_subscript.chars()).all(|(a, b)| a == b || a == '*' || b == '*')
}

/// The name of the link, which takes the more definite letter at each position. If one connector has them
/// all, it is that one's name.
pub fn label(first: &str, second: &str) -> String {
    let subscripts = [parts(first).2, parts(second).2];
    let [mut a, mut b] = subscripts.map(str::chars);
    let merged = std::iter::from_fn(|| match (a.next(), b.next()) {
        (Some('*'), Some(letter)) => Some(letter),
        (one, other) => one.or(other),
    });
    let merged: String = merged.collect();
    let merged = merged.trim_end_matches('*');
    let whole = subscripts.into_iter().find(|own| own.trim_end_matches('*') == merged);
    [capitals(first), whole.unwrap_or(merged)].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subscripts_compare_by_position() {
        assert!(names_match("Ss*h", "Ssb") && names_match("hA", "dA") && names_match("hA", "A"));
        assert!(!names_match("Ss", "Sp") && !names_match("hA", "hA") && !names_match("A", "AB"));
        assert_eq!(label("Ss*h", "dS*b"), "Ssbh");
    }
}
