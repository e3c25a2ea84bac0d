//! Reading CoNLL-U and Penn brackets.

use crate::language::formats::conllu::{self, Kind};
use crate::language::syntax::{brackets, text};
use crate::support::error::{Error, Result};
use crate::support::index::Place;
use crate::support::interrupt;
use crate::support::view::TreeView;
use crate::support::wording::counted;

#[derive(Clone)]
pub struct Token {
    pub form: String,
    pub tag: String,
    /// Counted from 1, with 0 for the root.
    pub head: usize,
    /// DEPREL as written, subtype included: `nmod:poss`. It is `_` where the treebank gives none.
    pub relation: String,
}

/// Holds dependency sentences or phrase trees, never both.
#[derive(Default)]
pub struct Treebank {
    pub sentences: Vec<Vec<Token>>,
    /// Each under a `ROOT`, without function tags or empty elements.
    pub trees: Vec<TreeView>,
    ranges: usize,
    empty_nodes: usize,
    /// Brackets such as `(NN )` that hold nothing. A word that is itself a bracket is read so too.
    wordless: usize,
    /// Where each such sentence starts.
    with_several_roots: Vec<String>,
}

impl Treebank {
    pub fn add(&mut self, name: &str, text: &str) -> Result<()> {
        let before = self.len();
        let text = text.trim_start_matches('\u{FEFF}');
        let body = text.lines().map(str::trim_start).find(|line| !line.is_empty() && !line.starts_with(['#', '*']));
        let is_conllu = text.lines().find_map(conllu::is_shown_by) == Some(true);
        if !is_conllu && body.is_some_and(|line| text::normalise(line).starts_with('(')) {
            self.add_brackets(name, &text::normalise(text))?;
        } else {
            self.add_conllu(name, text)?;
        }
        if self.len() == before {
            return Err(Error::usage(format!("{name} has no sentences")).hint("a treebank is CoNLL-U or Penn brackets"));
        } else if !self.sentences.is_empty() && !self.trees.is_empty() {
            return Err(Error::usage(format!("{name} is of another kind than the files before it"))
                .hint("give CoNLL-U or Penn brackets, not both"));
        }
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.sentences.len() + self.trees.len()
    }

    pub fn notes(&self) -> Vec<String> {
        let crossing = self.sentences.iter().filter(|sentence| crossing_arc(&heads(sentence)).is_some()).count();
        let handled = [
            (self.ranges, "multiword range", "passed over for the words inside"),
            (self.empty_nodes, "empty node", "left out"),
            (self.wordless, "bracket", "without a word left out; as words, ( and ) must be written -LRB- and -RRB-"),
            (crossing, "non-projective tree", "made projective by raising the crossing arcs"),
        ];
        let handled = handled
            .into_iter()
            .filter(|entry| entry.0 > 0)
            .map(|(count, noun, how)| format!("{} {how}", counted(count, noun)));
        std::iter::once(format!("read {}", counted(self.len(), "sentence")))
            .chain(handled)
            .chain(self.doubts())
            .collect()
    }

    /// What may be a mistake in the files.
    pub fn doubts(&self) -> Option<String> {
        let first = self.with_several_roots.first()?;
        Some(format!(
            "{} with more than one root, the first at {first}",
            counted(self.with_several_roots.len(), "sentence")
        ))
    }

    fn add_conllu(&mut self, name: &str, text: &str) -> Result<()> {
        for sentence in conllu::sentences(name, text) {
            interrupt::check()?;
            if let Some(mistake) = sentence.mistake {
                return Err(mistake);
            }
            self.ranges += sentence.lines.iter().filter(|line| matches!(line.kind, Kind::Range(_))).count();
            self.empty_nodes += sentence.lines.iter().filter(|line| line.kind == Kind::EmptyNode).count();
            let words = sentence.words();
            let Some(&first) = words.first() else { continue };
            let token = |&word: &usize| {
                let head = sentence.get(word, "HEAD").parse().map_err(|_| {
                    sentence
                        .mistake_at(word, "the HEAD column must be the number of the head", name)
                        .hint("a treebank needs its heads; `bilex parse` fills them in")
                })?;
                let form = conllu::as_token(sentence.get(word, "FORM"));
                let tag = sentence.tag(word).unwrap_or_else(|| "X".to_owned());
                Ok(Token { form, tag, head, relation: conllu::as_token(sentence.get(word, "DEPREL")) })
            };
            let tokens: Vec<Token> = words.iter().map(token).collect::<Result<_>>()?;
            let start = sentence.lines[first].number;
            check_tree(&tokens).map_err(|error| error.in_file(name, start))?;
            if tokens.iter().filter(|token| token.head == 0).count() > 1 {
                self.with_several_roots.push(format!("{name}:{start}"));
            }
            self.sentences.push(tokens);
        }
        Ok(())
    }

    fn add_brackets(&mut self, name: &str, text: &str) -> Result<()> {
        let start: usize =
            text.split_inclusive('\n').take_while(|line| !line.trim_start().starts_with('(')).map(str::len).sum();
        for tree in brackets::trees(&text[start..]) {
            interrupt::check()?;
            let tree = tree.map_err(|mistake| {
                let (before, after) = text.split_at(start + mistake.at);
                let column = before.len() - before.rfind('\n').map_or(0, |at| at + 1);
                let line = &text[before.len() - column..before.len() + after.find('\n').unwrap_or(after.len())];
                Error::syntax(mistake.message)
                    .at(line, column..column + 1)
                    .in_file(name, before.matches('\n').count() + 1)
            })?;
            self.empty_nodes += tree.nodes.iter().filter(|node| node.label == "-NONE-").count();
            self.wordless += tree.nodes.iter().filter(|node| !node.is_word && node.children.is_empty()).count();
            self.trees.extend(cleaned(&tree));
        }
        Ok(())
    }
}

/// `NP-SBJ-1` is an `NP`. What binarising and annotating add stays: `S|<A-B>`, `NP^S`, `S+VP`.
pub fn without_function_tags(label: &str) -> String {
    let mut plain = String::new();
    let mut depth = 0usize;
    let mut is_in_tag = false;
    // A part that begins with a hyphen, such as `-LRB-`, is a name.
    let mut is_in_name = false;
    let mut is_at_start = true;
    for (at, character) in label.char_indices() {
        let joins = depth == 0 && (matches!(character, '^' | '+') || label[at..].starts_with("|<"));
        match character {
            _ if joins => (is_in_tag, is_in_name) = (false, false),
            '<' | '[' | '{' => depth += 1,
            '>' | ']' | '}' => depth = depth.saturating_sub(1),
            '-' if is_at_start => is_in_name = true,
            '-' | '=' if depth == 0 && !is_in_name => is_in_tag = true,
            _ => {}
        }
        is_at_start = joins;
        if !is_in_tag {
            plain.push(character);
        }
    }
    plain
}

fn cleaned(tree: &TreeView) -> Option<TreeView> {
    let (mut clean, mut places) = (TreeView::default(), Vec::<Option<usize>>::new());
    let empty: rustc_hash::FxHashSet<usize> =
        tree.nodes.iter().filter(|node| node.label == "-NONE-").flat_map(|node| node.children.clone()).collect();
    for (at, node) in tree.nodes.iter().enumerate() {
        let children: Vec<usize> = node.children.iter().filter_map(|&child| places[child]).collect();
        let is_wrapper = at + 1 == tree.nodes.len() && matches!(node.label.as_str(), "" | "TOP");
        let plain = if node.is_word { node.label.clone() } else { without_function_tags(&node.label) };
        let label = if is_wrapper {
            "ROOT"
        } else if plain.is_empty() {
            "X"
        } else {
            &plain
        };
        let is_kept = if node.is_word { !empty.contains(&at) } else { !children.is_empty() };
        places.push(is_kept.then(|| clean.push(label.to_owned(), node.is_word, children, None)));
    }
    let top = places.pop()??;
    if clean.nodes[top].label != "ROOT" {
        clean.push("ROOT".to_owned(), false, vec![top], None);
    }
    Some(clean)
}

fn check_tree(sentence: &[Token]) -> Result<()> {
    let mistake = |message: &str| Err(Error::syntax(format!("in the sentence that starts here, {message}")));
    if sentence.iter().any(|token| token.head > sentence.len()) {
        return mistake("a head is not one of the words");
    }
    let below = crate::support::graph::reachable_by(
        sentence.len() + 1,
        [Place::new(0)],
        sentence.iter().zip(1..).map(|(token, word)| (Place::new(token.head), Place::new(word))),
    );
    if below.is_full() { Ok(()) } else { mistake("the heads form a cycle") }
}

pub fn heads(sentence: &[Token]) -> Vec<usize> {
    sentence.iter().map(|token| token.head).collect()
}

/// The dependent of the shortest arc that passes over a word which is not under its head.
pub fn crossing_arc(heads: &[usize]) -> Option<usize> {
    let is_under = |word: usize, head: usize| {
        std::iter::successors(Some(word), |&word| heads.get(word.checked_sub(1)?).copied()).any(|above| above == head)
    };
    let ends = |at: usize| ((at + 1).min(heads[at]), (at + 1).max(heads[at]));
    let crosses = |&at: &usize| {
        heads[at] > 0
            && (ends(at).0 + 1..ends(at).1)
                .any(|word| !(ends(at).0..=ends(at).1).contains(&heads[word - 1]) && !is_under(word, heads[at]))
    };
    (0..heads.len()).filter(crosses).min_by_key(|&at| ends(at).1 - ends(at).0)
}
