//! An interactive workbench for context-free, bilexical, dependency and link grammars.
//!
//! A [`Session`] takes the same lines as the prompt: statements, commands and sentences. Each gives
//! a [`Report`], to be read as text or as JSON, or an [`Error`] that has changed nothing.
//!
//! ```
//! let mut session = bilex::Session::new();
//! session.run("S -> S S [0.4] | 'a' [0.6]")?;
//! let report = session.run("a a a")?;
//! assert!(report.to_string().starts_with("2 parses"));
//! assert!(report.json().contains(r#""count":"2""#));
//! # Ok::<(), bilex::Error>(())
//! ```

mod cli;
mod console;
mod convert;
mod debug;
mod error;
mod forest;
mod formats;
mod grammar;
mod graph;
mod interrupt;
mod lattice;
mod limits;
mod model;
mod parallel;
mod parser;
mod prefix;
mod prepared;
mod render;
mod repl;
mod session;
mod smoothing;
mod syntax;
mod train;
mod view;
mod wording;

#[doc(hidden)]
pub use cli::main;
pub use error::Error;
pub use session::{Report, Session};
