use super::*;

const CATEGORIES: [&str; 3] = ["S", "A", "B"];

struct Rule {
    left: &'static str,
    /// `None` is a slot for a word.
    children: Vec<Option<&'static str>>,
    patterns: Vec<&'static str>,
    head: usize,
    weight: f64,
}

pub struct Grammar(Vec<Rule>);

#[derive(Clone)]
struct Phrase<'a> {
    brackets: String,
    head: Option<&'a str>,
    weight: f64,
}

impl Rule {
    fn same_shape(&self, other: &Rule) -> bool {
        (self.left, &self.children, self.head) == (other.left, &other.children, other.head)
    }

    fn head_first<T: Copy>(&self, parts: &[T]) -> Vec<T> {
        let others = parts.iter().enumerate().filter(|entry| entry.0 != self.head).map(|entry| entry.1);
        parts.get(self.head).into_iter().chain(others).copied().collect()
    }
}

impl Grammar {
    pub fn random(seed: u64, has_patterns: bool, has_empty_rules: bool) -> Grammar {
        let (random, mut rules) = (&mut Rng::with_seed(seed), Vec::new());
        for number in 0..random.usize(6..10) {
            let rank = number % 3;
            let length = if number < 3 { 1 } else { pick(random, &[usize::from(!has_empty_rules), 1, 2, 2, 2, 3]) };
            // Unary rules only lead down the list, so that most sentences have finitely many parses.
            let below = if length == 1 { &CATEGORIES[rank + 1..] } else { &CATEGORIES[..] };
            let mut child = || (number >= 3 && !below.is_empty() && random.u8(..5) > 0).then(|| pick(random, below));
            let children: Vec<_> = (0..length).map(|_| child()).collect();
            let head = random.usize(..length.max(1));
            for _ in 0..if has_patterns || number < 3 { random.usize(1..4) } else { 1 } {
                let mut pattern_for = |child: &Option<&str>| match child {
                    _ if has_patterns => pattern(random),
                    Some(_) => "_",
                    None => pick(random, &WORDS),
                };
                let patterns = children.iter().map(&mut pattern_for).collect();
                rules.push(Rule {
                    left: CATEGORIES[rank],
                    children: children.clone(),
                    patterns,
                    head,
                    weight: weight(random),
                });
            }
        }
        Grammar(rules)
    }

    pub fn text(&self) -> String {
        let line = |rule: &Rule| {
            let child = |at: usize| match (if at == rule.head { "^" } else { "" }, rule.children[at], rule.patterns[at])
            {
                (mark, Some(category), "_") => format!(" {mark}{category}"),
                (mark, Some(category), pattern) => format!(" {mark}{category}[{pattern}]"),
                (mark, None, word) if WORDS.contains(&word) => format!(" {mark}'{word}'"),
                (mark, None, pattern) => format!(" {mark}{pattern}"),
            };
            format!("{} ->{} [{}]\n", rule.left, (0..rule.children.len()).map(child).collect::<String>(), rule.weight)
        };
        format!("{CLASSES}%start S\n{}", self.0.iter().map(line).collect::<String>())
    }

    fn may_be_empty(&self, category: &str, depth: usize) -> bool {
        let is_empty = |child: &Option<&str>| child.is_some_and(|child| self.may_be_empty(child, depth - 1));
        depth > 0 && self.0.iter().any(|rule| rule.left == category && rule.children.iter().all(is_empty))
    }

    /// `None` if there may be infinitely many, or there are too many to list.
    pub fn trees(&self, words: &[&str]) -> Option<Vec<Weighed>> {
        let phrases = self.phrases(Some("S"), words, &[])?;
        Some(phrases.into_iter().map(|phrase| (phrase.brackets, phrase.weight)).collect())
    }

    fn phrases<'a>(
        &self,
        category: Option<&str>,
        words: &[&'a str],
        open: &[(&str, usize)],
    ) -> Option<Vec<Phrase<'a>>> {
        let Some(category) = category else {
            let alone = words.iter().filter(|_| words.len() == 1);
            return Some(
                alone.map(|&word| Phrase { brackets: word.to_owned(), head: Some(word), weight: 1.0 }).collect(),
            );
        };
        if open.contains(&(category, words.len())) {
            return None;
        }
        let (open, mut found) = ([open, &[(category, words.len())]].concat(), Vec::new());
        for (number, rule) in self.0.iter().enumerate() {
            if rule.left != category || self.0[..number].iter().any(|before| before.same_shape(rule)) {
                continue;
            }
            for children in self.sequences(&rule.children, words, &open)? {
                let heads: Vec<_> = children.iter().map(|child| child.head).collect();
                let rivals = self.0.iter().filter(|other| other.same_shape(rule));
                let own = decide(
                    rivals.map(|other| (rule.head_first(&other.patterns), other.weight)),
                    &rule.head_first(&heads),
                );
                found.extend(own.map(|own| Phrase {
                    brackets: children.iter().fold(format!("({category}"), |text, child| text + " " + &child.brackets)
                        + ")",
                    head: heads.get(rule.head).copied().flatten(),
                    weight: own * children.iter().map(|child| child.weight).product::<f64>(),
                }));
            }
        }
        (found.len() <= 300).then_some(found)
    }

    fn sequences<'a>(
        &self,
        children: &[Option<&str>],
        words: &[&'a str],
        open: &[(&str, usize)],
    ) -> Option<Vec<Vec<Phrase<'a>>>> {
        let Some((&first, rest)) = children.split_first() else {
            return Some(if words.is_empty() { vec![Vec::new()] } else { Vec::new() });
        };
        let needs_word = |child: &Option<&str>| child.is_none_or(|child| !self.may_be_empty(child, 3));
        let (least, mut found) = (rest.iter().filter(|child| needs_word(child)).count(), Vec::new());
        for cut in (usize::from(needs_word(&first))..=words.len()).filter(|cut| cut + least <= words.len()) {
            let tails = self.sequences(rest, &words[cut..], open)?;
            for phrase in if tails.is_empty() { Vec::new() } else { self.phrases(first, &words[..cut], open)? } {
                found.extend(tails.iter().map(|tail| [std::slice::from_ref(&phrase), tail].concat()));
            }
        }
        Some(found)
    }
}
