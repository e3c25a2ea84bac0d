//! Test suites: lines of `count : sentence`, as NLTK's large grammars have them, or link-parser's batch files.

use crate::language::grammar::{Body, Claim, Statement};
use crate::language::syntax::{self, text};
use crate::support::error::{Error, Result};
use crate::support::limits::Limits;

/// One expectation for each line. A bare sentence is claimed to parse.
pub fn read(name: &str, text: &str, limits: &Limits) -> Result<Vec<Statement>> {
    let (mut claims, text) = (Vec::new(), text::normalise(text));
    let is_batch = super::ending(name.as_ref()) == "batch" || text.lines().any(|line| line.trim() == "!batch");
    for (line, number) in text.lines().map(str::trim).zip(1..) {
        let remarks = if is_batch { ['!', '%'] } else { ['#', ';'] };
        if line.is_empty() || line.starts_with(remarks) || (line.starts_with('%') && !line.starts_with("%expect")) {
            continue;
        }
        let (sentence, claim) = if is_batch {
            batch_claim(line)
        } else {
            claim(line, limits).map_err(|error| error.in_file(name, number))?
        };
        claims.push(Statement { origin: Some((name.into(), number as u32)), ..Body::expect(sentence, claim).into() });
    }
    Ok(claims)
}

/// `*` marks a bad sentence, and `:` one that is good at some cost.
fn batch_claim(line: &str) -> (String, Claim) {
    let sentence = line.strip_prefix(['*', ':']).unwrap_or(line);
    (sentence.split_whitespace().collect::<Vec<_>>().join(" "), Claim::Accepted(!line.starts_with('*')))
}

fn claim(line: &str, limits: &Limits) -> Result<(String, Claim)> {
    let (before, sentence) = line.split_once(':').unwrap_or(("", line));
    let sentence = sentence.split_whitespace().collect::<Vec<_>>().join(" ");
    let expectation = match before.trim() {
        "True" | "true" => return Ok((sentence, Claim::Accepted(true))),
        "False" | "false" => return Ok((sentence, Claim::Accepted(false))),
        _ if line.starts_with('%') => line.to_owned(),
        "yes" | "no" | "infinite" | "prefix" | "no-prefix" | "tree" => format!("%expect {line}"),
        count if count.parse::<num_bigint::BigUint>().is_ok() => {
            return Ok((sentence, Claim::Count(count.parse::<num_bigint::BigUint>().unwrap_or_default().to_string())));
        }
        _ => match line.split_once('\t').filter(|(count, _)| count.bytes().all(|byte| byte.is_ascii_digit())) {
            Some((count, sentence)) => format!("%expect {count}: {sentence}"),
            None => format!("%expect yes: {line}"),
        },
    };
    match syntax::statements(&expectation, limits)?.pop().map(|statement| statement.body) {
        Some(Body::Expect { sentence, claim, .. }) => Ok((sentence, claim.0)),
        _ => {
            Err(Error::syntax("this is not a test").at(line, 0..line.len()).hint("a test is written 2 : the sentence"))
        }
    }
}
