//! Every bound on size, in one place.

use crate::support::error::{Error, Kind, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Line,
    Nesting,
    Statements,
    File,
    Sentence,
    Chart,
    Ground,
    Table,
    Category,
    Includes,
}

pub struct LimitInfo {
    pub limit: Limit,
    /// Its name for `:set`.
    pub option: &'static str,
    pub unit: &'static str,
    pub default: usize,
    /// The most that it can be raised to.
    pub ceiling: usize,
}

const fn row(limit: Limit, option: &'static str, default: usize, ceiling: usize, unit: &'static str) -> LimitInfo {
    LimitInfo { limit, option, unit, default, ceiling }
}

/// Items, rules and statements are numbered with 32 bits.
const MOST_NUMBERED: usize = 1_000_000_000;

pub const LIMITS: [LimitInfo; 10] = [
    row(Limit::Line, "max-line", 4_000_000, MOST_NUMBERED, "bytes in a line"),
    row(Limit::Nesting, "max-nesting", 100, 400, "levels of brackets in a statement"),
    row(Limit::Statements, "max-statements", 10_000_000, MOST_NUMBERED, "statements in a grammar"),
    row(Limit::File, "max-file", 1024, 1 << 20, "megabytes in a file"),
    row(Limit::Sentence, "max-sentence", 100_000, MOST_NUMBERED, "tokens in a sentence"),
    row(Limit::Chart, "max-chart", 2048, 48 * 1024, "megabytes in a chart"),
    row(Limit::Ground, "max-ground", 2_000_000, MOST_NUMBERED, "rules or arcs made by spelling out patterns"),
    row(Limit::Table, "max-table", 500_000, MOST_NUMBERED, "states in a parse table"),
    row(Limit::Category, "max-category", 4000, 1_000_000, "values in a category"),
    row(Limit::Includes, "max-includes", 32, 100, "files that load each other"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    values: [usize; LIMITS.len()],
    /// The memory that the process may use, if that is bounded.
    megabytes: Option<usize>,
}

impl Default for Limits {
    fn default() -> Self {
        Limits::for_memory(None)
    }
}

impl Limits {
    /// The stated defaults, lowered where so many megabytes would not hold what they allow.
    pub fn for_memory(megabytes: Option<usize>) -> Limits {
        let mut limits = Limits { values: [0; LIMITS.len()], megabytes };
        for info in &LIMITS {
            limits.set(info.limit, info.default);
        }
        limits
    }

    /// The most that the memory can back.
    fn affordable(&self, limit: Limit) -> usize {
        // Each leaves most of the memory free, for the copies that growing a vector or reading a file makes.
        const CHARTS_IN_MEMORY: usize = 5;
        const FILES_IN_MEMORY: usize = 16;
        const RULES_PER_MEGABYTE: usize = 700;
        const STATES_PER_MEGABYTE: usize = 100;
        let Some(megabytes) = self.megabytes else { return usize::MAX };
        let most = match limit {
            Limit::Chart => megabytes / CHARTS_IN_MEMORY,
            Limit::File => megabytes / FILES_IN_MEMORY,
            Limit::Statements | Limit::Ground => megabytes.saturating_mul(RULES_PER_MEGABYTE),
            Limit::Table => megabytes.saturating_mul(STATES_PER_MEGABYTE),
            Limit::Line | Limit::Nesting | Limit::Sentence | Limit::Category | Limit::Includes => usize::MAX,
        };
        most.max(1)
    }

    pub fn get(&self, limit: Limit) -> usize {
        self.values[limit as usize]
    }

    /// Goes no higher than the memory can back, since running out of it would end the process.
    pub fn set(&mut self, limit: Limit, value: usize) {
        self.values[limit as usize] = value.min(self.affordable(limit));
    }

    /// For the option of a limit that is as high as the memory can back.
    pub fn why_no_higher(&self, option: &str) -> Option<String> {
        let limit = LIMITS.iter().find(|info| info.option == option)?.limit;
        let megabytes = self.megabytes.filter(|_| self.get(limit) == self.affordable(limit))?;
        Some(format!("{option} can go no higher in the {megabytes} megabytes that `ulimit` allows bilex"))
    }

    pub fn check(&self, limit: Limit, amount: usize) -> Result<()> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.exceeded(limit)) }
    }

    /// For the limits that are stated in megabytes.
    pub fn check_bytes(&self, limit: Limit, bytes: usize) -> Result<()> {
        self.check(limit, bytes.div_ceil(1 << 20))
    }

    pub fn exceeded(&self, limit: Limit) -> Error {
        let (info, value) = (&LIMITS[limit as usize], self.get(limit));
        let raised = value.saturating_mul(2).min(info.ceiling).min(self.affordable(limit));
        let hint = if raised > value {
            format!("`:set {} {raised}` raises the limit", info.option)
        } else {
            self.why_no_higher(info.option).unwrap_or_else(|| format!("{} can go no higher", info.option))
        };
        Error::new(Kind::Limit, format!("this is past the limit of {value} {}", info.unit)).hint(hint)
    }
}
