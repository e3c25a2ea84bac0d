//! Making a node's features fit the room that a drawing has for them.

use unicode_width::UnicodeWidthStr;

use crate::report::render::{Style, styled::Styled};
use crate::support::view::paint::Role;
use crate::support::wording;

/// How many features a picture for paper lists under a node, and in how many characters each.
const MOST_IN_PICTURE: usize = 6;
const LONGEST_IN_PICTURE: usize = 32;

/// The outermost features of a bracket such as `[AGR=[NUM=sg,PER=3],+FIN]`.
pub fn split(features: &str) -> Vec<&str> {
    let Some(inside) = features.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) else {
        return Vec::from_iter(Some(features).filter(|all| !all.is_empty()));
    };
    let mut parts = Vec::new();
    let (mut start, mut depth) = (0, 0usize);
    let mut quote = None;
    let mut characters = inside.char_indices();
    while let Some((at, character)) = characters.next() {
        match character {
            '\\' if quote.is_some() => _ = characters.next(),
            _ if quote.is_some() => quote = quote.filter(|&open| open != character),
            '\'' | '"' => quote = Some(character),
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                parts.push(&inside[start..at]);
                start = at + 1;
            }
            _ => {}
        }
    }
    parts.push(&inside[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

/// The bracket in at most `room` columns, with as many whole features as fit.
pub fn cut(features: &str, room: usize, style: Style) -> String {
    if features.width() <= room {
        return features.to_owned();
    }
    let ending = format!("{}]", style.ellipsis());
    if room <= ending.width() {
        return String::new();
    }
    // A DCG's arguments are known by their positions, so none can be passed over.
    if !features.starts_with('[') {
        return Styled::new(Role::Plain, features).shortened(room, style).unpainted();
    }
    let mut kept = String::from("[");
    for part in split(features) {
        if kept.width() + part.width() + 1 + ending.width() <= room {
            kept += part;
            kept.push(',');
        }
    }
    if kept == "[" && room > 2 * ending.width() {
        return Styled::new(Role::Plain, features).shortened(room - 1, style).unpainted() + "]";
    }
    kept + &ending
}

/// The lines that stand under a node's name in a picture for paper.
pub fn in_picture(features: &str) -> Vec<String> {
    let parts = split(features);
    let shown = if parts.len() > MOST_IN_PICTURE { MOST_IN_PICTURE - 1 } else { parts.len() };
    let mut lines: Vec<String> =
        parts[..shown].iter().map(|part| wording::shortened(part, LONGEST_IN_PICTURE)).collect();
    if shown < parts.len() {
        lines.push(format!("and {} more", parts.len() - shown));
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::render::testing::*;

    #[test]
    fn only_outer_commas_part_features() {
        assert_eq!(split(r"[A=[B=1,C=2],D='\',]',+E,F=(a,b)]"), ["A=[B=1,C=2]", r"D='\',]'", "+E", "F=(a,b)"]);
    }

    #[test]
    fn a_cut_keeps_whole_features_and_fits() {
        let features = "[AGR=[NUM=sg,PER=3],CASE=nom,+FIN]";
        assert_eq!(cut(features, 18, unicode(80)), "[CASE=nom,+FIN,…]");
        for room in 0..40 {
            assert!(cut(features, room, ascii(80)).width() <= room);
        }
    }
}
