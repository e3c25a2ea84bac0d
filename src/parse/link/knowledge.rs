//! The rules of post-processing, and what they make of a link's label.

use fixedbitset::FixedBitSet;

use super::connectors::parts;
use super::domains::{Checker, Joint};
use crate::language::grammar::{Define, Name, Setting};
use crate::parse::{Parse, Structure};

#[derive(Default)]
pub struct Knowledge {
    /// In the order in which they are tried.
    pub(super) rules: Vec<Define>,
    sets: Vec<Define>,
}

/// All that the rules need to know of a label.
#[derive(Clone, Default)]
pub struct Traits {
    /// Which kind of domain it starts.
    pub starts: Option<Setting>,
    /// Whether it lies in the domain that it starts.
    pub is_contained: bool,
    pub is_ignored: bool,
    pub is_restricted: bool,
    /// The rules that it sets off.
    pub triggers: Vec<usize>,
    /// The rules whose lists it is on.
    pub listed: FixedBitSet,
}

/// `#` fits any letter, but `*` only a label's own `*` or its end.
fn fits(pattern: &str, label: &str) -> bool {
    let ((_, capitals, subscript), (_, own_capitals, own)) = (parts(pattern), parts(label));
    capitals == own_capitals
        && subscript.chars().zip(own.chars().chain(std::iter::repeat('*'))).all(|(a, b)| a == b || a == '#')
}

impl Knowledge {
    pub fn new(defines: &[&Define]) -> Knowledge {
        let of = |setting| defines.iter().filter(move |define| define.setting == setting).map(|&define| define.clone());
        let order = [Setting::ContainsOne, Setting::ContainsNone, Setting::Cycle, Setting::Bounded];
        Knowledge {
            rules: order.into_iter().flat_map(of).collect(),
            sets: defines.iter().filter(|define| define.setting.is_link_set()).map(|&define| define.clone()).collect(),
        }
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    fn set(&self, setting: Setting) -> &[Name] {
        self.sets.iter().find(|set| set.setting == setting).map_or(&[], |set| &set.values.0)
    }

    pub(super) fn traits(&self, label: &str) -> Traits {
        let capitals = parts(label).1.as_bytes();
        let fits = |pattern: &Name| pattern.bytes().zip(capitals).all(|(a, &b)| a == b) && fits(pattern, label);
        let is_in = |setting| self.set(setting).iter().any(fits);
        let kinds = [Setting::Starters, Setting::UrflStarters, Setting::UrflOnlyStarters, Setting::LeftStarters];
        let is_ignored = is_in(Setting::Ignored);
        let starts = kinds.into_iter().find(|&kind| !is_ignored && is_in(kind));
        let domain = starts.and_then(|_| self.set(Setting::DomainTypes).chunks_exact(2).find(|pair| fits(&pair[0])));
        let mut traits = Traits {
            starts,
            is_contained: starts == Some(Setting::UrflStarters)
                || (starts == Some(Setting::Starters) && is_in(Setting::Contained)),
            is_ignored,
            is_restricted: is_in(Setting::Restricted),
            triggers: Vec::new(),
            listed: FixedBitSet::with_capacity(self.rules.len()),
        };
        for (at, rule) in self.rules.iter().enumerate() {
            let is_listed = rule.values.0.iter().any(fits);
            traits.listed.set(at, is_listed);
            let is_triggered = match rule.setting {
                Setting::Cycle => is_listed,
                Setting::Bounded => domain.is_some_and(|pair| pair[1] == rule.keys[0]),
                _ => fits(&rule.keys[0]),
            };
            traits.triggers.extend(is_triggered.then_some(at));
        }
        traits
    }

    /// A rule that a linkage breaks.
    pub fn broken_by(&self, parse: &Parse) -> Option<&Define> {
        let Structure::Links(links) = &parse.structure else { return None };
        let traits: Vec<Traits> =
            links.iter().take_while(|_| self.has_rules()).map(|link| self.traits(&link.label)).collect();
        let joints =
            links.iter().zip(&traits).map(|(link, traits)| Joint { left: link.left, right: link.right, traits });
        let (_, broken) = Checker::new(self, parse.words.len()).fault(&joints.collect::<Vec<_>>())?;
        Some(&self.rules[broken])
    }
}

#[cfg(test)]
mod tests {
    use super::fits;

    #[test]
    fn only_a_hash_is_a_wildcard() {
        assert!(fits("S", "Ss") && fits("S#t", "Sst") && fits("SI#*", "SIs") && fits("Pa*", "Pa*x"));
        assert!(!fits("S", "SI") && !fits("S#t", "Ss") && !fits("Pa*", "Pam") && !fits("Ss", "S*"));
    }
}
