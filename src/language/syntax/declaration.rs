//! Lines that start with `%`.

use std::sync::Arc;

use pest::iterators::Pairs;

use super::atoms::{self, Node, error_at, next};
use super::features::Constituent;
use super::{Rule, brackets, check_nesting, formula, parse};
use crate::language::grammar::{
    Body, CASES, CUTTINGS, Claim, Define, FstPart, Name, Payload, Setting, Start, Statement, Unkeyed, Word,
};
use crate::support::error::{Error, Result};
use crate::support::limits::Limits;
use crate::support::wording;

type Parts<'a> = Pairs<'a, Rule>;

pub struct Declaration {
    pub keyword: &'static str,
    pub example: &'static str,
    pub(super) rule: Rule,
    read: fn(Parts) -> Result<Vec<Statement>>,
}

pub const DECLARATIONS: [Declaration; 13] = [
    Declaration { keyword: "%start", example: "%start S", rule: Rule::start_line, read: start },
    Declaration { keyword: "%class", example: "%class noun = dog cat", rule: Rule::class_line, read: class },
    Declaration { keyword: "%root", example: "%root @verb [0.9]", rule: Rule::root_line, read: root },
    Declaration { keyword: "%link", example: "%link dog: D- & (S+ or O-)", rule: Rule::link_line, read: link },
    Declaration { keyword: "%define", example: "%define dialect headline = 0", rule: Rule::define_line, read: define },
    Declaration {
        keyword: "%sense",
        example: "%sense bank = bank/N [0.7] | bank/V",
        rule: Rule::sense_line,
        read: sense,
    },
    Declaration { keyword: "%bigram", example: "%bigram @det @verb [0]", rule: Rule::bigram_line, read: bigram },
    Declaration { keyword: "%fst", example: "%fst morph 0 -> 0 try '-ed' : tried", rule: Rule::fst_line, read: fst },
    Declaration {
        keyword: "%bare-words",
        example: "%bare-words",
        rule: Rule::bare_words_line,
        read: |_| Ok(vec![Body::BareWords.into()]),
    },
    Declaration {
        keyword: "%tokens",
        example: "%tokens punctuation",
        rule: Rule::tokens_line,
        read: |parts| setting(parts, &CUTTINGS, Body::Tokens),
    },
    Declaration {
        keyword: "%case",
        example: "%case fold",
        rule: Rule::case_line,
        read: |parts| setting(parts, &CASES, Body::Case),
    },
    Declaration { keyword: "%scorer", example: "%scorer 1 eJwDAAAAAAE", rule: Rule::scorer_line, read: scorer },
    Declaration { keyword: "%expect", example: "%expect yes: dogs bark", rule: Rule::expect_line, read: expect },
];

pub fn read(line: &str, limits: &Limits) -> Result<Vec<Statement>> {
    let after_sign = line.trim_start().trim_start_matches('%').trim_start();
    let name =
        after_sign.split(|character: char| !character.is_alphanumeric() && character != '-').next().unwrap_or_default();
    let Some(declaration) = DECLARATIONS.iter().find(|declaration| declaration.keyword[1..] == *name) else {
        let keywords = DECLARATIONS.iter().map(|declaration| declaration.keyword);
        let all =
            format!("the declarations are {}; a comment starts with #", wording::listed(keywords.clone(), usize::MAX));
        return Err(Error::syntax(format!("there is no declaration %{name}"))
            .at(line, line.find('%').unwrap_or_default()..line.len() - after_sign.len() + name.len())
            .hint(wording::did_you_mean(&format!("%{name}"), keywords, &all)));
    };
    if matches!(declaration.rule, Rule::link_line | Rule::start_line) {
        check_nesting(line, limits)?;
    }
    let mut parts = parse(declaration.rule, line)?;
    next(&mut parts)?;
    (declaration.read)(parts)
}

fn start(mut parts: Parts) -> Result<Vec<Statement>> {
    let Constituent { name, head, features } = Constituent::read(next(&mut parts)?)?;
    let features = (!features.is_empty()).then(|| features.into());
    Ok(vec![Body::from(Start { category: name, head, features }).into()])
}

fn setting<T: Copy>(mut parts: Parts, values: &[(&str, T)], body: fn(Unkeyed<T>) -> Body) -> Result<Vec<Statement>> {
    let given = next(&mut parts)?;
    let found = values.iter().find(|(name, _)| *name == given.as_str()).ok_or_else(|| {
        let choices = wording::listed(values.iter().map(|(name, _)| name), usize::MAX);
        error_at(&given, format!("`{}` is not one of the choices", given.as_str())).hint(format!("they are {choices}"))
    })?;
    Ok(vec![body(Unkeyed(found.1)).into()])
}

fn scorer(mut parts: Parts) -> Result<Vec<Statement>> {
    let version = next(&mut parts)?;
    if version.as_str().parse() != Ok(Payload::VERSION) {
        let message = format!("this scorer has format {}, and this bilex reads {}", version.as_str(), Payload::VERSION);
        return Err(Error::syntax(message).hint("use the bilex that trained it, or train again"));
    }
    let text = version.get_input()[version.as_span().end()..].trim();
    if text.starts_with("...") {
        return Err(Error::syntax("this is %scorer as it is shown, without its weights")
            .hint("`:export NAME.bilex` writes the whole line"));
    }
    let payload = Payload::read(text).ok_or_else(|| {
        Error::syntax("the weights of %scorer are damaged or cut short")
            .hint("copy the line again from the trained file, or train again")
    })?;
    Ok(vec![Body::Scorer(Unkeyed(Arc::new(payload))).into()])
}

fn class(mut parts: Parts) -> Result<Vec<Statement>> {
    let class = atoms::name(next(&mut parts)?)?;
    let members = parts.filter(|part| part.as_rule() == Rule::word);
    members.map(|member| Ok(Body::Member { class, word: single_word(member)? }.into())).collect()
}

fn single_word(node: Node) -> Result<Word> {
    if node.as_rule() != Rule::word || node.as_str() == "_" {
        return Err(error_at(&node, "only a word can stand here, not a pattern")
            .hint("name each word; to mean this very text, quote it"));
    }
    atoms::word(node)
}

fn root(mut parts: Parts) -> Result<Vec<Statement>> {
    let pattern = atoms::word_pattern(next(&mut parts)?)?;
    Ok(vec![Body::Root(pattern).weighing(atoms::optional_weight(&mut parts)?)])
}

fn bigram(mut parts: Parts) -> Result<Vec<Statement>> {
    let (first, second) = (atoms::word_pattern(next(&mut parts)?)?, atoms::pattern(next(&mut parts)?)?);
    Ok(vec![Body::Bigram(first, second).weighing(atoms::optional_weight(&mut parts)?)])
}

fn link(mut parts: Parts) -> Result<Vec<Statement>> {
    let words = next(&mut parts)?.into_inner();
    let written = next(&mut parts)?;
    formula::refuse_connectors_without_direction(&written)?;
    let shared = Arc::new(formula::read(written)?);
    let entry = |node: Node| {
        let (text, formula) = (node.as_str(), Unkeyed(shared.clone()));
        Ok(match node.as_rule() {
            Rule::word => Body::Link { word: atoms::word(node)?, formula },
            _ if text.starts_with('<') && text.ends_with('>') => Body::Macro { name: text.into(), formula },
            _ => Body::Link { word: Word::of_classic(text), formula },
        })
    };
    words.map(|node| entry(node).map(Statement::from)).collect()
}

fn define(mut parts: Parts) -> Result<Vec<Statement>> {
    let name = next(&mut parts)?;
    let at_name = |error: Error| error.at(name.get_input(), name.as_span().start()..name.as_span().end());
    let setting = Setting::named(name.as_str()).ok_or_else(|| at_name(Setting::unknown(name.as_str())))?;
    let text = |field: Node| match field.clone().into_inner().next() {
        Some(quoted) => atoms::name(quoted).map(|text| text.as_str()),
        None => Ok(Name::from(field.as_str()).as_str()),
    };
    let (mut keys, mut values) = (Vec::new(), Vec::new());
    for part in parts {
        match part.as_rule() {
            Rule::field => keys.push(text(part)?),
            _ => values.extend(part.into_inner().map(text).collect::<Result<Vec<_>>>()?),
        }
    }
    Ok(vec![Define::checked(setting, keys, values).map_err(at_name)?.into()])
}

fn sense(mut parts: Parts) -> Result<Vec<Statement>> {
    let token = next(&mut parts)?;
    let token = (token.as_rule() != Rule::any).then(|| atoms::name(token)).transpose()?;
    let mut readings = Vec::new();
    for reading in parts.filter(|part| part.as_rule() == Rule::reading) {
        let mut parts = reading.into_inner();
        readings.push((single_word(next(&mut parts)?)?, atoms::optional_weight(&mut parts)?));
    }
    // A word given twice is one sense, with its later weight.
    let mut seen = rustc_hash::FxHashSet::default();
    readings.reverse();
    readings.retain(|&(word, _)| seen.insert(word));
    readings.reverse();
    Ok(vec![Body::Sense { token, readings: Unkeyed(readings) }.into()])
}

fn fst(mut parts: Parts) -> Result<Vec<Statement>> {
    let name = atoms::name(next(&mut parts)?)?;
    let node = next(&mut parts)?;
    let (part, weight) = match node.as_rule() {
        Rule::start_state => atoms::marked_state(node).map(|(state, weight)| (FstPart::Start(state), weight))?,
        Rule::final_state => atoms::marked_state(node).map(|(state, weight)| (FstPart::Final(state), weight))?,
        _ => {
            let mut parts = node.into_inner();
            (fst_arc(&mut parts)?, atoms::optional_weight(&mut parts)?)
        }
    };
    Ok(vec![Body::Fst { name, part: Box::new(part) }.weighing(weight)])
}

fn fst_arc(parts: &mut Parts) -> Result<FstPart> {
    let (from, to) = (atoms::name(next(parts)?)?, atoms::name(next(parts)?)?);
    let first = next(parts)?;
    let words = |tape: Node| -> Result<Vec<Word>> {
        tape.into_inner().filter(|node| !matches!(node.as_str(), "''" | "\"\"")).map(single_word).collect()
    };
    if parts.peek().is_some_and(|part| part.as_rule() == Rule::tape) {
        return Ok(FstPart::Rewrite { from, to, underlying: words(first)?, surface: words(next(parts)?)? });
    }
    let mut patterns = first.clone().into_inner();
    match (patterns.next(), patterns.next()) {
        (Some(only), None) => Ok(FstPart::Copy { from, to, pattern: atoms::word_pattern(only)? }),
        _ => Err(error_at(&first, "an arc without a colon copies exactly one word")
            .hint("write the underlying words, a colon and the surface words, as in try '-ed' : tried")),
    }
}

fn expect(mut parts: Parts) -> Result<Vec<Statement>> {
    let (keyword, rest) = (next(&mut parts)?, next(&mut parts)?);
    let claim = match keyword.as_str() {
        "yes" | "no" => Claim::Accepted(keyword.as_str() == "yes"),
        "prefix" | "no-prefix" => Claim::Prefix(keyword.as_str() == "prefix"),
        "infinite" => Claim::Count("infinite".to_owned()),
        "tree" => {
            let tree = brackets::one_tree(rest.as_str())?;
            return Ok(vec![Body::expect(brackets::words(&tree).join(" "), Claim::Tree(tree.penn())).into()]);
        }
        number => Claim::Count(number.parse::<num_bigint::BigUint>().map(|count| count.to_string()).map_err(|_| {
            error_at(&keyword, format!("`{number}` is not something to expect"))
                .hint("use yes, no, a number of parses, infinite, prefix, no-prefix or tree")
        })?),
    };
    Ok(vec![Body::expect(rest.as_str().split_whitespace().collect::<Vec<_>>().join(" "), claim).into()])
}
