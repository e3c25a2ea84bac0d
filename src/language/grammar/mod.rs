//! Grammars as the user wrote them: statements, and how they print.
//!
//! A *statement* is one rule, transition, frame or declaration. A line with several alternatives
//! or class members is several statements, so that each can be replaced or removed alone.

mod bare;
mod compare;
mod define;
mod display;
mod feature_text;
mod features;
mod formula;
mod frame;
mod logic;
mod name;
mod names;
mod payload;
mod reach;
mod regular;
mod rule;
mod slashes;
mod statement;
mod store;
mod word;

pub use bare::looks_like_category;
pub use compare::Group;
pub use define::{Define, Matcher, Setting, affix_pattern, compiled};
pub use display::{CategoryName, is_bare_label, is_label, labelled, plain_name, quoted};
pub use feature_text::OPERATORS;
pub use features::{ARITY, Atom, CONS, Features, GAP, NIL, Sequence, Structure, TYPE, Value};
pub use formula::{Connector, Formula, is_macro_name, looks_like_connector};
pub use frame::{Filler, Frame, Regex, Repeat};
pub use logic::{Binder, Connective, Expression};
pub use name::Name;
pub use names::Named;
pub use payload::Payload;
pub use reach::Reach;
pub use regular::Regular;
pub use rule::{Child, Rule, Spelling};
pub use slashes::{MOST_GAPS, parted};
pub use statement::{Body, CASES, CUTTINGS, Claim, Cutting, FstPart, Kind, Side, Start, Statement, Transition};
pub use store::{Change, Edit, Grammar, StatementId};
pub use word::{Pattern, Unkeyed, Weight, Word};
