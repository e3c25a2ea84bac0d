//! Lines as people type and paste them.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;

/// NFC, with Latin ligatures spelt out, odd spaces made plain and invisible marks dropped.
pub fn normalise(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.bytes().any(|byte| matches!(byte, 0x0B | 0x0C)) {
        return Cow::Borrowed(text);
    }
    // Most lines of a large file need nothing done.
    if text.trim_end_matches('\n').contains('\n') {
        return Cow::Owned(text.split_inclusive('\n').map(normalise).collect());
    }
    // From Latin-1's letters to Cyrillic there is nothing to change, but for combining marks and a few Greek ones.
    if text.chars().all(|own| matches!(own, ' '..='~' | '\t' | '\n' | 'À'..='\u{2FF}' | 'Α'..='ώ' | 'Ѐ'..='ѿ')) {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\u{FB00}'..='\u{FB06}' => plain.extend(std::iter::once(character).nfkc()),
            '\u{FEFF}' | '\u{200B}' | '\u{2060}' | '\u{AD}' | '\u{FDD0}'..='\u{FDEF}' => {}
            '\t' | '\n' | '\r' => plain.push(character),
            _ if character.is_whitespace() => plain.push(' '),
            _ => plain.push(character),
        }
    }
    Cow::Owned(plain.nfc().collect())
}

/// With curly quotes and apostrophes made straight.
pub fn straighten(text: &str) -> String {
    text.replace(['‘', '’'], "'").replace(['“', '”'], "\"")
}

/// Joins lines that end in a backslash with the next.
#[derive(Default)]
pub struct Joiner {
    unfinished: Option<String>,
}

impl Joiner {
    /// The whole line, once its last part is here.
    pub fn push<'a>(&mut self, part: &'a str) -> Option<Cow<'a, str>> {
        let is_comment = self.unfinished.is_none() && part.trim_start().starts_with('#');
        match (part.strip_suffix('\\').filter(|_| !is_comment), self.unfinished.take()) {
            (Some(part), so_far) => {
                self.unfinished = Some(so_far.unwrap_or_default() + part + " ");
                None
            }
            (None, Some(so_far)) => Some(Cow::Owned(so_far + part)),
            (None, None) => Some(Cow::Borrowed(part)),
        }
    }

    /// What is left when the input ends after a backslash.
    pub fn finish(&mut self) -> Option<String> {
        self.unfinished.take()
    }
}

/// A line with those that continue it.
pub struct LogicalLine<'a> {
    /// Of its first line, from 1.
    pub number: usize,
    pub span: Range<usize>,
    pub text: Cow<'a, str>,
}

/// With `allows_spaces`, a backslash continues a line even if spaces follow it.
pub fn logical_lines(text: &str, allows_spaces: bool) -> impl Iterator<Item = LogicalLine<'_>> {
    let mut lines = text.split_inclusive('\n').zip(1..);
    let mut done = 0;
    std::iter::from_fn(move || {
        let mut joiner = Joiner::default();
        let (mut raw, number) = lines.next()?;
        let start = done;
        loop {
            let part = raw.trim_end_matches(['\n', '\r']);
            let span = start..done + part.len();
            done += raw.len();
            if let Some(text) = joiner.push(if allows_spaces { part.trim_end() } else { part }) {
                return Some(LogicalLine { number, span, text });
            }
            match lines.next() {
                Some((next, _)) => raw = next,
                None => return joiner.finish().map(|text| LogicalLine { number, span, text: Cow::Owned(text) }),
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_text_is_made_plain() {
        assert_eq!(normalise("\u{FEFF}\u{FB01}ance\u{301}\u{A0}x"), "fiancé x");
    }

    #[test]
    fn a_backslash_continues_any_line_but_a_comment() {
        let lines: Vec<_> =
            logical_lines("a \\\nb\n# c \\\nd \\", false).map(|line| (line.number, line.text)).collect();
        assert_eq!(lines, [(1, "a  b".into()), (3, "# c \\".into()), (4, "d  ".into())]);
    }
}
