//! Tests of the program and the library, through their public faces only.

mod algorithms;
mod brute_force;
mod charts;
mod command_line;
mod conllu;
mod conversions;
mod debugger;
mod documents;
mod editing;
mod factored;
mod feature_files;
mod feature_views;
mod features;
mod files;
mod labels;
mod limits;
mod links;
mod mended;
mod newcomers;
mod notations;
mod pictures;
mod prefixes;
#[cfg(unix)]
mod prompt;
mod regressions;
mod regular;
mod release;
mod scored;
mod scores;
mod sessions;
mod support;
mod surprisal;
mod tables;
mod tokens;
mod training;
mod typed;
#[cfg(unix)]
mod unsaved;
mod write_back;
