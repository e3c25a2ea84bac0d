//! When two connectors make a link.

/// A connector's `h` or `d`, its capitals, and its subscript.
fn parts(name: &str) -> (Option<char>, &str, &str) {
    let role = name.chars().next().filter(char::is_ascii_lowercase);
    let rest = &name[usize::from(role.is_some())..];
    let (capitals, subscript) =
        rest.split_at(rest.find(|c: char| !c.is_ascii_uppercase() && c != '_').unwrap_or(rest.len()));
    (role, capitals, subscript)
}

pub fn capitals(name: &str) -> &str {
    parts(name).1
}

pub fn names_match(first: &str, second: &str) -> bool {
    let ((role, capitals, subscript), (other_role, other_capitals, other_subscript)) = (parts(first), parts(second));
    capitals == other_capitals
        && (role.is_none() || role != other_role)
        && subscript.chars().zip(other_subscript.chars()).all(|(a, b)| a == b || a == '*' || b == '*')
}

/// The name of the link, which takes the more definite letter at each position.
pub fn label(first: &str, second: &str) -> String {
    let (mut a, mut b) = (parts(first).2.chars(), parts(second).2.chars());
    let subscript = std::iter::from_fn(|| match (a.next(), b.next()) {
        (Some('*'), Some(letter)) => Some(letter),
        (one, other) => one.or(other),
    });
    capitals(first).chars().chain(subscript).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subscripts_compare_by_position() {
        assert!(names_match("Ss*h", "Ssb") && names_match("hA", "dA") && names_match("hA", "A"));
        assert!(!names_match("Ss", "Sp") && !names_match("hA", "hA") && !names_match("A", "AB"));
        assert_eq!(label("Ss*h", "dS*b"), "Ssbh");
    }
}
