//! Fixtures shared by the tests of this module.

use super::{Style, text};
use crate::support::view::matrix::{Cell, Matrix};
use crate::support::view::{ArcView, ArcWord, Block, LabelledArc, TreeView};

pub fn unicode(width: usize) -> Style {
    Style { width, unicode: true, colour: false }
}

pub fn ascii(width: usize) -> Style {
    Style { unicode: false, ..unicode(width) }
}

/// `expected` starts with a newline, so that its first line aligns with the rest in the source.
#[track_caller]
pub fn assert_text(actual: &str, expected: &str) {
    assert!(expected.strip_prefix('\n') == Some(actual), "expected:{expected}\nactual:\n{actual}");
}

#[track_caller]
pub fn assert_draws(block: Block, style: Style, expected: &str) {
    assert_text(&text(&[block], style), expected);
}

pub fn strings(texts: &[&str]) -> Vec<String> {
    texts.iter().map(|text| text.to_string()).collect()
}

/// Reads Penn brackets, in which a leading `^` marks a head child.
pub fn tree(brackets: &str) -> TreeView {
    let mut tree = TreeView::default();
    let mut open = vec![("", Vec::new(), None)];
    for token in brackets.replace(')', " )").split_whitespace() {
        let (label, children, head) = match token.strip_prefix('(') {
            Some(label) => {
                open.push((label, Vec::new(), None));
                continue;
            }
            None if token == ")" => open.pop().unwrap(),
            None => (token, Vec::new(), None),
        };
        let (_, siblings, parents_head) = open.last_mut().unwrap();
        if label.starts_with('^') {
            *parents_head = Some(siblings.len());
        }
        siblings.push(tree.push(label.trim_start_matches('^').into(), token != ")", children, head));
    }
    tree
}

/// Arcs over `word/TAG` tokens, directed if there is a root.
pub fn sentence(words: &str, arcs: &[(usize, usize, &str)], roots: &[usize]) -> ArcView {
    let word = |token: &str| match token.split_once('/') {
        Some((text, tag)) => ArcWord { text: text.into(), tag: Some(tag.into()) },
        None => ArcWord { text: token.into(), tag: None },
    };
    ArcView {
        words: words.split_whitespace().map(word).collect(),
        arcs: arcs.iter().map(|&(from, to, label)| LabelledArc { from, to, label: label.into() }).collect(),
        roots: roots.to_vec(),
        directed: !roots.is_empty(),
        has_wall: false,
    }
}

/// `VP[AGR=(1)[NUM=sg, PER=3], +FIN, SUBJ->(1)]`
pub fn matrix() -> Matrix {
    let rows = vec![("NUM".into(), Cell::Text("sg".into())), ("PER".into(), Cell::Text("3".into()))];
    let agreement = Cell::Matrix(Matrix { name: None, tag: Some(1), rows });
    let rows = vec![("AGR".into(), agreement), ("FIN".into(), Cell::Flag(true)), ("SUBJ".into(), Cell::Same(1))];
    Matrix { name: Some("VP".into()), tag: None, rows }
}
