//! What was decided about a file, as far as a new rule needs it in order to look like the others.

use crate::language::grammar::{Body, Child, Pattern, Regular, Repeat, Rule, Statement, Structure, Weight};

#[derive(Clone, Default)]
pub enum WeightPlace {
    #[default]
    Nowhere,
    /// With the text on either side of the number.
    Before {
        open: String,
        close: String,
    },
    After {
        open: String,
        close: String,
    },
}

#[derive(Clone, Copy, Default)]
pub enum Words {
    #[default]
    Bare,
    Quoted(char),
    Marked(char),
    /// In a Prolog list.
    Listed,
}

/// How a part is made optional or repeated.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Repeats {
    #[default]
    Signs,
    /// `[a]` and `{a}`.
    Brackets,
    /// `[a]` and `a*`.
    Jsgf,
    /// `a:?` and `a:*`.
    Nearley,
}

#[derive(Clone)]
pub struct Dialect {
    /// With its spaces. In columns, those alone.
    pub arrow: String,
    pub has_columns: bool,
    pub has_word_first: bool,
    pub has_bracketed_sides: bool,
    pub declares_start: bool,
    pub end: String,
    pub weights: WeightPlace,
    /// Where the weights are logarithms.
    pub base: Option<f64>,
    pub name_marks: Option<(char, char)>,
    pub words: Words,
    pub separator: &'static str,
    pub repeats: Repeats,
    pub empty: String,
}

impl Default for Dialect {
    fn default() -> Self {
        Dialect {
            arrow: " -> ".to_owned(),
            has_columns: false,
            has_word_first: false,
            has_bracketed_sides: false,
            declares_start: false,
            end: String::new(),
            weights: WeightPlace::Nowhere,
            base: None,
            name_marks: None,
            words: Words::Bare,
            separator: " ",
            repeats: Repeats::Signs,
            empty: String::new(),
        }
    }
}

impl Dialect {
    pub fn is_weighted(&self) -> bool {
        !matches!(self.weights, WeightPlace::Nowhere)
    }

    pub fn number(&self, weight: Weight) -> String {
        // Enough digits to read back within rounding, and no noise from the logarithms.
        let logarithm = |base: f64| format!("{:.13e}", weight.log() / base.ln() + 0.0).parse().unwrap_or(f64::NAN);
        self.base.map_or_else(|| weight.factor(), logarithm).to_string()
    }

    /// What follows an alternative that had no weight.
    pub fn added_weight(&self, weight: Weight) -> Option<String> {
        let WeightPlace::After { open, close } = &self.weights else { return None };
        Some(format!("{open}{}{close}", self.number(weight)))
    }

    fn name(&self, name: &str) -> String {
        self.name_marks.map_or_else(|| name.to_owned(), |(open, close)| format!("{open}{name}{close}"))
    }

    fn child(&self, child: &Child) -> String {
        let Pattern::Word(word) = child.pattern else { return self.name(&child.category.unwrap_or_default()) };
        let text = word.text.as_str();
        let is_atom = text.starts_with(char::is_lowercase) && text.chars().all(|c| c.is_alphanumeric() || c == '_');
        match self.words {
            Words::Bare => text.to_owned(),
            Words::Quoted(quote) if !text.contains(quote) => format!("{quote}{text}{quote}"),
            Words::Quoted('"') => format!("'{text}'"),
            Words::Quoted(_) => format!("\"{text}\""),
            Words::Marked(mark) => format!("{mark}{text}"),
            Words::Listed if is_atom => format!("[{text}]"),
            Words::Listed => format!("['{}']", text.replace('\'', "''")),
        }
    }

    fn regular(&self, regular: &Regular, rule: &Rule) -> String {
        let joined = |parts: &[Regular], separator| {
            parts.iter().map(|part| self.regular(part, rule)).collect::<Vec<_>>().join(separator)
        };
        let open = |inner: &Regular| match inner {
            Regular::Choice { parts, .. } => joined(parts, " | "),
            other => self.regular(other, rule),
        };
        match regular {
            Regular::Place(at) => {
                self.child(&rule.children[*at]) + &rule.child_features(*at).map(Structure::prolog).unwrap_or_default()
            }
            Regular::Sequence(parts) if parts.is_empty() => self.empty.clone(),
            Regular::Sequence(parts) => joined(parts, self.separator),
            Regular::Choice { .. } => format!("({})", open(regular)),
            Regular::Repeat { inner, repeat, has_sign } => match (self.repeats, repeat) {
                (Repeats::Brackets | Repeats::Jsgf, Repeat::Optional) => format!("[{}]", open(inner)),
                (Repeats::Brackets, Repeat::Star) => format!("{{{}}}", open(inner)),
                (Repeats::Signs, Repeat::Optional) if !has_sign.0 && self.name_marks.is_none() => {
                    format!("({})", open(inner))
                }
                _ => {
                    let colon = if self.repeats == Repeats::Nearley { ":" } else { "" };
                    let inner =
                        if let Regular::Place(_) = **inner { open(inner) } else { format!("({})", open(inner)) };
                    format!("{inner}{colon}{}", repeat.sign())
                }
            },
        }
    }

    /// `None` for what such a file cannot hold.
    pub fn entry(&self, statement: &Statement) -> Option<String> {
        let Body::Rule(rule) = &statement.body else { return None };

        let has_own_head = rule.bracket != Pattern::Any || rule.unmarked_head() != Some(rule.head);
        let are_arguments =
            |own: &Structure| own.is_empty() || (matches!(self.words, Words::Listed) && own.positions().is_some());
        if has_own_head
            || rule.features.as_ref().is_some_and(|features| !features.structures().all(are_arguments))
            || !rule.children.iter().all(Child::is_plain)
            || (!self.is_weighted() && statement.weight != Weight::ONE)
        {
            return None;
        }
        let plain = Regular::Sequence((0..rule.children.len()).map(Regular::Place).collect());
        let mut right = self.regular(rule.regular.as_deref().unwrap_or(&plain), rule);
        if self.has_bracketed_sides {
            right = format!("[{right}]");
        }
        let arguments = rule.features.as_ref().map(|features| features.lhs.prolog()).unwrap_or_default();
        let (left, arrow, end) = (self.name(&rule.lhs) + &arguments, &self.arrow, &self.end);
        let (left, right) = if self.has_word_first { (right, left) } else { (left, right) };
        let number = self.number(statement.weight);
        Some(match &self.weights {
            WeightPlace::Nowhere => format!("{left}{arrow}{right}{end}"),
            WeightPlace::Before { open, close } if self.repeats == Repeats::Jsgf => {
                format!("{left}{arrow}{open}{number}{close}{right}{end}")
            }
            WeightPlace::Before { open, close } => format!("{open}{number}{close}{left}{arrow}{right}{end}"),
            WeightPlace::After { open, close } => format!("{left}{arrow}{right}{open}{number}{close}{end}"),
        })
    }
}
