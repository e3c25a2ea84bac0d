mod error;
mod grammar;
mod interrupt;
mod limits;
mod syntax;
mod view;
mod wording;
