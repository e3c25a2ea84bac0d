//! What an arc's features can see from one of its ends.

use super::keys::{ABSENT, Form, Key, near};

/// Where the words with a tag mostly find their heads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaning {
    Neither,
    Left,
    Right,
}

#[derive(Clone, Copy)]
pub struct Tagged {
    pub form: Form,
    pub tag: u8,
    /// The tagger's second choice if it is in doubt, and otherwise the tag again.
    pub rival: u8,
    pub leaning: Leaning,
}

/// More than any tag's number.
pub const ROOT_TAG: u8 = 127;

#[derive(Clone, Copy)]
pub enum Atom {
    Word,
    Tag,
    Rival,
    Suffix,
    Prefix,
    Shape,
    TagBefore,
    TagAfter,
    SecondBefore,
    SecondAfter,
    WordBefore,
    WordAfter,
    /// The first word of the run before it that leans its way: *of* for *house* in *of the old house*.
    Opener,
    OpenerTag,
    /// The tag before that run.
    Outside,
    /// The last word of such a run after it.
    Closer,
    /// The nearest tag after it that is not its own.
    NextOther,
    /// Whether it is the first with its tag, and whether the last.
    Rank,
    /// The rest are from the first pass's guess at each word's head. This is its head's tag and side.
    Above,
    FirstChild,
    FirstChildTag,
    LastChildTag,
    /// The set of the tags of its dependents on the left.
    LeftChildren,
}

use Atom::*;

pub type Atoms = [Key; LeftChildren as usize + 1];

/// Those of the root, and then of each token.
pub fn atoms(tokens: &[Tagged]) -> Vec<Atoms> {
    let mut root = [ABSENT - 1; _];
    root[Tag as usize] = ROOT_TAG.into();
    std::iter::once(root).chain((0..tokens.len()).map(|at| of_token(tokens, at))).collect()
}

fn of_token(tokens: &[Tagged], at: usize) -> Atoms {
    /// A run is followed no further than this.
    const LONGEST_RUN: isize = 6;
    /// A word with no more characters than this has only one in its prefix and its suffix.
    const SHORT: Key = 3;
    let own = &tokens[at];
    let tag = |offset| near(tokens, at, offset).map_or(ABSENT, |token| token.tag.into());
    let word = |offset| near(tokens, at, offset).map_or(ABSENT, |token| token.form.word);
    // How far the tokens with its own tag reach, and how far those beyond them that lean its way.
    let run = |step: isize, leaning: Leaning| {
        let alike = (1..=LONGEST_RUN).take_while(|far| tag(far * step) == tag(0)).last().unwrap_or(0);
        let leans = |far: &isize| near(tokens, at, far * step).is_some_and(|token| token.leaning == leaning);
        (alike * step, (alike + 1..=LONGEST_RUN).take_while(leans).last().map(|far| far * step))
    };
    let (first_alike, opener) = run(-1, Leaning::Right);
    let (last_alike, closer) = run(1, Leaning::Left);
    let is_among = |others: &[Tagged]| Key::from(others.iter().any(|other| other.tag == own.tag));
    let is_short = own.form.length <= SHORT;
    let mut atoms = [0; _];
    for (atom, key) in [
        (Word, own.form.word),
        (Tag, tag(0)),
        (Rival, own.rival.into()),
        (Suffix, own.form.suffixes[if is_short { 0 } else { 1 }]),
        (Prefix, own.form.prefixes[if is_short { 0 } else { 3 }]),
        (Shape, own.form.shape),
        (TagBefore, tag(-1)),
        (TagAfter, tag(1)),
        (SecondBefore, tag(-2)),
        (SecondAfter, tag(2)),
        (WordBefore, word(-1)),
        (WordAfter, word(1)),
        (Opener, opener.map_or(ABSENT, word)),
        (OpenerTag, opener.map_or(ABSENT, tag)),
        (Outside, tag(opener.unwrap_or(first_alike) - 1)),
        (Closer, closer.map_or(ABSENT, word)),
        (NextOther, tag(last_alike + 1)),
        (Rank, 2 * is_among(&tokens[..at]) + is_among(&tokens[at + 1..])),
    ] {
        atoms[atom as usize] = key;
    }
    atoms
}

/// Fills in the atoms that need a head for each word. The heads need not form a tree.
pub fn add_guesses(atoms: &mut [Atoms], heads: impl Iterator<Item = usize>) {
    for (head, word) in heads.zip(1..) {
        let own = atoms[word];
        atoms[word][Above as usize] = 2 * atoms[head][Tag as usize] + Key::from(head < word);
        let (above, tag) = (&mut atoms[head], own[Tag as usize]);
        if head > word {
            if above[LeftChildren as usize] == 0 {
                above[FirstChild as usize] = own[Word as usize];
                above[FirstChildTag as usize] = tag + 1;
            }
            above[LeftChildren as usize] |= 1 << (tag % Key::BITS);
        } else if head > 0 {
            above[LastChildTag as usize] = tag + 1;
        }
    }
}
