//! Small pieces of English shared by all messages.

use std::fmt::Display;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// `1 rule`, `2,000 rules`.
pub fn counted(number: usize, noun: &str) -> String {
    let digits = grouped(&number.to_string());
    match noun.strip_suffix("ry") {
        _ if number == 1 => format!("1 {noun}"),
        Some(stem) => format!("{digits} {stem}ries"),
        None if noun.ends_with('s') => format!("{digits} {noun}es"),
        None => format!("{digits} {noun}s"),
    }
}

/// Decimal digits with a comma between thousands.
pub fn grouped(digits: &str) -> String {
    let mut out = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            out.push(',');
        }
        out.push(digit);
    }
    out
}

/// The first `most` items, and how many are left out.
pub fn listed<T: Display>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{} and {} more", shown.join(", "), grouped(&rest.to_string())),
    }
}

/// A weight given as its natural logarithm, to four digits, however small it is.
pub fn weight(log: f64) -> String {
    if log.is_infinite() {
        return if log < 0.0 { "0" } else { "infinite" }.to_owned();
    }
    let decimal = log / std::f64::consts::LN_10;
    let trimmed = |digits: String| digits.trim_end_matches('0').trim_end_matches('.').to_owned();
    let exponent = (decimal + 1e-5).floor();
    if (-4.0..6.0).contains(&exponent) {
        let places = (3.0 - exponent).max(1.0) as usize;
        return trimmed(format!("{:.places$}", log.exp()));
    }
    format!("{}e{exponent}", trimmed(format!("{:.3}", 10f64.powf(decimal - exponent))))
}

pub fn duration(seconds: f64) -> String {
    match seconds {
        _ if seconds < 0.01 => format!("{:.2} ms", seconds * 1e3),
        _ if seconds < 1.0 => format!("{:.0} ms", seconds * 1e3),
        _ => format!("{seconds:.1} s"),
    }
}

/// What `typed` is likely to be a slip for, where it may as well be a new word. A slip is small and seldom hits
/// the first letter, and where many words are as near, none is likely.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    const MOST_GUESSES: usize = 2;
    const LONG_WORD: usize = 7;
    let letters = |text: &str| text.to_lowercase().nfd().filter(|&own| !is_combining_mark(own)).collect::<Vec<char>>();
    let own = letters(typed);
    let is_slip = |&(distance, other): &(usize, &str)| {
        let other = letters(other);
        let is_swap = own.len() > 2 && other.starts_with(&[own[1], own[0]]);
        let starts_alike = own.first() == other.first() || is_swap || own.len() >= LONG_WORD;
        let is_another_name = own.len() <= 2 && own.len() == other.len();
        own == other || (starts_alike && !is_another_name && (distance == 1 || own.len() >= LONG_WORD))
    };
    let slips: Vec<(usize, &str)> = within_reach(typed, candidates).into_iter().filter(is_slip).collect();
    let best = slips.chunk_by(|a, b| a.0 == b.0).next().filter(|best| best.len() <= MOST_GUESSES);
    best.into_iter().flatten().map(|&(_, other)| other).collect()
}

/// The candidates that are a few edits away, with that number, the nearest first.
fn within_reach<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<(usize, &'a str)> {
    const LONGEST_WORD: usize = 64;
    let length = typed.chars().count();
    if length > LONGEST_WORD {
        return Vec::new();
    }
    let (lower, tolerance) = (typed.to_lowercase(), (length / 3).clamp(1, 3));
    let mut near: Vec<(usize, &str)> = candidates
        .into_iter()
        .filter(|&other| other != typed && other.chars().count().abs_diff(length) <= tolerance)
        .map(|other| (strsim::osa_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= tolerance && distance < length)
        .collect();
    near.sort_unstable();
    near.dedup();
    near
}

/// Where one of the candidates must have been meant: a hint that names the nearest, or else `otherwise`.
pub fn did_you_mean<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    within_reach(typed, candidates)
        .first()
        .map_or_else(|| otherwise.to_owned(), |(_, near)| format!("did you mean {near}?"))
}

pub fn percent(share: f64) -> String {
    match share * 100.0 {
        percent if percent > 0.0 && percent < 0.1 => "<0.1%".to_owned(),
        percent if percent > 0.0 && percent < 9.95 => format!("{percent:.1}%"),
        percent if percent > 99.5 && percent < 100.0 - 1e-7 => ">99%".to_owned(),
        percent => format!("{percent:.0}%"),
    }
}

/// With no more than so many characters, the last of which may be dots.
pub fn shortened(text: &str, most: usize) -> String {
    if text.chars().count() <= most {
        text.to_owned()
    } else {
        text.chars().take(most - 3).chain("...".chars()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_keep_four_digits_at_any_size() {
        let shown = [0.0, 0.5f64.ln(), 100f64.ln(), 0.00082944f64.ln(), -1374.6443010177786].map(weight);
        assert_eq!(shown, ["1", "0.5", "100", "0.0008294", "9.99e-598"]);
    }

    #[test]
    fn plurals_and_thousands() {
        assert_eq!(counted(5517, "category"), "5,517 categories");
        assert_eq!(counted(1, "class"), "1 class");
        assert_eq!(listed(1..=5, 2), "1, 2 and 3 more");
    }

    #[test]
    fn only_likely_slips_are_guessed_at() {
        let known = ["dig", "dog", "the", "sat", "bat", "bit", "but", "VP", "NN", "telescope", "école", "stars"];
        for (typed, meant) in [("Dog", "dog"), ("hte", "the"), ("telscop", "telescope"), ("ecole", "école")] {
            assert_eq!(nearest(typed, known), [meant]);
        }
        for new in ["cat", "bet", "NP", "stairway", "scares"] {
            assert!(nearest(new, known).is_empty(), "{new}");
        }
    }
}
