//! `%define`: all that link-parser is told beside a dictionary's entries.

use std::fmt;

use regex::Regex;

use super::{Body, Name, Unkeyed, quoted};
use crate::support::error::{Error, Result};
use crate::support::wording;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Setting {
    Cutoff,
    Dialect,
    Unlimited,
    LengthLimit(u8),
    Regex,
    NotRegex,
    LeftMarks,
    RightMarks,
    MiddleMarks,
    Units,
    Prefixes,
    Suffixes,
    Quotes,
    Bullets,
    StemSubscripts,
    InfixMark,
    Starters,
    UrflStarters,
    UrflOnlyStarters,
    LeftStarters,
    Contained,
    Ignored,
    Restricted,
    DomainTypes,
    ContainsOne,
    ContainsNone,
    Cycle,
    Bounded,
}

const LENGTH_LIMIT: &str = "LENGTH-LIMIT-";

/// Each with what it takes before the `=`.
const SETTINGS: [(&str, Setting, &[&str]); 9] = [
    ("max-disjunct-cost", Setting::Cutoff, &[]),
    ("dialect", Setting::Dialect, &["NAME"]),
    ("UNLIMITED-CONNECTORS", Setting::Unlimited, &[]),
    ("regex", Setting::Regex, &["CLASS", "PATTERN"]),
    ("not-regex", Setting::NotRegex, &["CLASS", "PATTERN"]),
    ("contains-one", Setting::ContainsOne, &["LINK", "MESSAGE"]),
    ("contains-none", Setting::ContainsNone, &["LINK", "MESSAGE"]),
    ("cycle", Setting::Cycle, &["MESSAGE"]),
    ("bounded", Setting::Bounded, &["DOMAIN", "MESSAGE"]),
];

const AFFIX_CLASSES: [(&str, Setting); 10] = [
    ("LPUNC", Setting::LeftMarks),
    ("RPUNC", Setting::RightMarks),
    ("MPUNC", Setting::MiddleMarks),
    ("UNITS", Setting::Units),
    ("PRE", Setting::Prefixes),
    ("SUF", Setting::Suffixes),
    ("QUOTES", Setting::Quotes),
    ("BULLETS", Setting::Bullets),
    ("STEMSUBSCR", Setting::StemSubscripts),
    ("INFIXMARK", Setting::InfixMark),
];

const LINK_SETS: [(&str, Setting); 8] = [
    ("DOMAIN_STARTER_LINKS", Setting::Starters),
    ("URFL_DOMAIN_STARTER_LINKS", Setting::UrflStarters),
    ("URFL_ONLY_DOMAIN_STARTER_LINKS", Setting::UrflOnlyStarters),
    ("LEFT_DOMAIN_STARTER_LINKS", Setting::LeftStarters),
    ("DOMAIN_CONTAINS_LINKS", Setting::Contained),
    ("IGNORE_THESE_LINKS", Setting::Ignored),
    ("RESTRICTED_LINKS", Setting::Restricted),
    ("STARTING_LINK_TYPE_TABLE", Setting::DomainTypes),
];

impl Setting {
    fn all() -> impl Iterator<Item = (&'static str, Setting)> + Clone {
        SETTINGS.iter().map(|row| (row.0, row.1)).chain(AFFIX_CLASSES).chain(LINK_SETS)
    }

    pub fn named(name: &str) -> Option<Setting> {
        match name.strip_prefix(LENGTH_LIMIT) {
            Some(length) => length.parse().ok().map(Setting::LengthLimit),
            None => Setting::all().find(|own| own.0 == name).map(|own| own.1),
        }
    }

    pub fn unknown(name: &str) -> Error {
        let hint = wording::did_you_mean(name, Setting::all().map(|own| own.0), "`:help links` lists what there is");
        Error::syntax(format!("there is nothing called {name} to define")).hint(hint)
    }

    pub fn is_affix_class(self) -> bool {
        AFFIX_CLASSES.iter().any(|own| own.1 == self)
    }

    pub fn is_link_set(self) -> bool {
        LINK_SETS.iter().any(|own| own.1 == self)
    }
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Setting::LengthLimit(length) => write!(f, "{LENGTH_LIMIT}{length}"),
            _ => f.write_str(Setting::all().find(|own| own.1 == *self).map_or("", |own| own.0)),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Define {
    pub setting: Setting,
    /// What tells it from the others of its setting.
    pub keys: Vec<Name>,
    pub values: Unkeyed<Vec<Name>>,
}

impl Define {
    pub fn of<'a>(
        setting: Setting,
        keys: impl IntoIterator<Item = &'a str>,
        values: impl IntoIterator<Item = &'a str>,
    ) -> Body {
        let (keys, values) = (keys.into_iter().map(Name::from).collect(), values.into_iter().map(Name::from).collect());
        Body::Define(Box::new(Define { setting, keys, values: Unkeyed(values) }))
    }

    /// The same for what a user wrote.
    pub fn checked<'a>(
        setting: Setting,
        keys: impl IntoIterator<Item = &'a str>,
        values: impl IntoIterator<Item = &'a str>,
    ) -> Result<Body> {
        let (keys, values) = (Vec::from_iter(keys), Vec::from_iter(values));
        let wanted = SETTINGS.iter().find(|row| row.1 == setting).map_or(&[][..], |row| row.2);
        let (fit, form) = match setting {
            Setting::Cutoff | Setting::Dialect => {
                (matches!(values[..], [cost] if cost.parse().is_ok_and(f64::is_finite)), " = COST")
            }
            Setting::Regex | Setting::NotRegex | Setting::Bounded => (values.is_empty(), ""),
            Setting::DomainTypes => (values.len() % 2 == 0, " = LINK DOMAIN LINK DOMAIN ..."),
            _ => (true, " = ONE ANOTHER ..."),
        };
        if !fit || keys.len() != wanted.len() || values.contains(&"") {
            let wanted: String = wanted.iter().flat_map(|key| [" ", key]).collect();
            return Err(Error::syntax(format!("this is not how {setting} is defined"))
                .hint(format!("it is written %define {setting}{wanted}{form}")));
        }
        if let (Setting::Regex | Setting::NotRegex, [_, pattern]) = (setting, &keys[..]) {
            Matcher::new(pattern)?;
        }
        for (pattern, _) in values.iter().filter_map(|value| affix_pattern(value)) {
            compiled(pattern)?;
        }
        Ok(Define::of(setting, keys, values))
    }

    /// For a rule of post-processing, what it is called and what it asks.
    pub fn demand(&self) -> String {
        const MOST_LISTED: usize = 6;
        let [subject, message] = [self.keys.first(), self.keys.last()].map(|key| key.copied().unwrap_or_default());
        let links = wording::listed(&self.values.0, MOST_LISTED);
        let demand = match self.setting {
            Setting::ContainsOne => format!("a group with {subject} must have one of {links}"),
            Setting::ContainsNone => format!("a group with {subject} may have none of {links}"),
            Setting::Cycle => format!("these links must lie on a cycle: {links}"),
            _ => format!("no {subject} domain may reach to the left of its first link"),
        };
        format!("\"{message}\": {demand}")
    }

    /// For a cutoff or a dialect.
    pub fn cost(&self) -> f64 {
        self.values.0.first().and_then(|cost| cost.parse().ok()).unwrap_or_default()
    }
}

impl fmt::Display for Define {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |mark: char| mark.is_alphanumeric() || "-_.*<>".contains(mark);
        let field =
            |text: &Name| if text.chars().all(is_plain) && !text.is_empty() { text.to_string() } else { quoted(text) };
        write!(f, "%define {}", self.setting)?;
        self.keys.iter().try_for_each(|key| write!(f, " {}", field(key)))?;
        f.write_str(if self.values.0.is_empty() { "" } else { " =" })?;
        self.values.0.iter().try_for_each(|value| write!(f, " {}", field(value)))
    }
}

/// An affix written `/PATTERN/.\N`, which is that group of the pattern.
pub fn affix_pattern(affix: &str) -> Option<(&str, usize)> {
    let (pattern, group) = affix.strip_prefix('/')?.rsplit_once("/.\\")?;
    Some((pattern, group.parse().ok()?))
}

/// The pattern of a regex class.
pub enum Matcher {
    /// The Russian dictionary has thousands of these, which would take a while to compile.
    Ending(String),
    Regex(Regex),
}

impl Matcher {
    pub fn new(pattern: &str) -> Result<Matcher> {
        match pattern.strip_suffix('$').filter(|ending| ending.chars().all(char::is_alphanumeric)) {
            Some(ending) => Ok(Matcher::Ending(ending.to_owned())),
            None => compiled(pattern).map(Matcher::Regex),
        }
    }

    pub fn matches(&self, token: &str) -> bool {
        match self {
            Matcher::Ending(ending) => token.ends_with(ending),
            Matcher::Regex(regex) => regex.is_match(token),
        }
    }
}

/// A pattern in PCRE's dialect.
pub fn compiled(pattern: &str) -> Result<Regex> {
    Regex::new(&in_rust_dialect(pattern)).map_err(|error| {
        let error = error.to_string();
        let why = error.lines().last().unwrap_or_default().trim_start_matches("error: ");
        let message = format!("the regex /{pattern}/ cannot be used: {why}");
        if why.contains("not supported") || why.contains("unrecognized escape") {
            Error::not_applicable(message)
        } else {
            Error::syntax(message)
        }
    })
}

/// For PCRE the named classes cover Unicode, and `[`, `&` and `~` are plain characters in a class.
fn in_rust_dialect(pattern: &str) -> String {
    const NAMED: [(&str, &str); 7] = [
        ("[:upper:]", r"\p{Lu}"),
        ("[:lower:]", r"\p{Ll}"),
        ("[:alpha:]", r"\p{L}"),
        ("[:alnum:]", r"\p{L}\p{N}"),
        ("[:digit:]", r"\p{Nd}"),
        ("[:space:]", r"\s"),
        ("[:punct:]", r"\p{P}[:punct:]"),
    ];
    let mut out = String::new();
    let (mut rest, mut in_class) = (pattern, false);
    while let Some(next) = rest.chars().next() {
        let mut taken = next.len_utf8();
        match next {
            '\\' => {
                let escaped = rest[1..].chars().next();
                taken += escaped.map_or(0, char::len_utf8);
                let is_plain = escaped.is_some_and(|own| !own.is_ascii() || "<>".contains(own));
                out += &rest[usize::from(is_plain)..taken];
            }
            '[' if in_class && rest.starts_with("[:") && rest.contains(":]") => {
                taken = rest.find(":]").unwrap_or_default() + 2;
                out += NAMED.iter().find(|own| own.0 == &rest[..taken]).map_or(&rest[..taken], |own| own.1);
            }
            '[' | '&' | '~' if in_class => out.extend(['\\', next]),
            '[' => {
                // A `]` that comes first is a member.
                taken += usize::from(rest[taken..].starts_with('^'));
                taken += usize::from(rest[taken..].starts_with(']'));
                out += &rest[..taken];
                in_class = true;
            }
            _ => {
                in_class &= next != ']';
                out.push(next);
            }
        }
        rest = &rest[taken..];
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn classes_mean_what_they_do_to_pcre() {
        let matches = |pattern, token| Matcher::new(pattern).is_ok_and(|matcher| matcher.matches(token));
        assert!(matches("^[[:upper:]][^[:punct:]]+$", "Élan") && !matches("^[[:upper:]][^[:punct:]]+$", "Élan»"));
        assert!(matches("^[a([-]+$", "a[-(") && matches("^[]&~]+$", "]&~") && matches(r"^\<\’$", "<’"));
        assert!(matches("ing$", "going") && !matches("ing$", "ingot"));
    }
}
