//! A category with its brackets and slashes.

use rustc_hash::FxHashMap;

use super::atoms::{self, Node, error_at, next};
use super::{Rule, logic};
use crate::language::grammar::{Atom, GAP, MOST_GAPS, Name, Pattern, Sequence, Structure, TYPE, Value, parted};
use crate::support::error::Result;

#[derive(Clone)]
pub struct Constituent {
    pub name: Name,
    pub head: Pattern,
    pub features: Structure,
}

impl Constituent {
    pub fn plain(name: Name, head: Pattern) -> Self {
        Constituent { name, head, features: Structure::default() }
    }

    pub fn read(node: Node) -> Result<Self> {
        let mut parts = node.clone().into_inner();
        let name = atoms::name(next(&mut parts)?)?;
        if parts.peek().is_none() {
            return Ok(Constituent::plain(name, Pattern::Any));
        }
        let mut reader = Reader::default();
        let features = reader.with_gaps(Structure::default(), parts)?;
        if features.get(TYPE).is_some() {
            return Err(error_at(&node, format!("this category has a name and a {TYPE}")).hint("keep only its name"));
        }
        let whole = (!features.is_empty()).then(|| parted(name, &features)).flatten();
        let (name, features) = whole.unwrap_or((name, features));
        Ok(Constituent { name, head: reader.head.unwrap_or(Pattern::Any), features })
    }
}

#[derive(Default)]
struct Reader {
    head: Option<Pattern>,
    /// The category's tags so far, and whether each one's structure has been closed.
    tags: FxHashMap<u32, bool>,
    /// How many slashes the place being read is under.
    gaps: usize,
}

fn tag_number(tag: &Node) -> Result<u32> {
    let too_large = |_| error_at(tag, "this tag is too large").hint("tags are numbered (1), (2) and so on");
    tag.as_str().trim_matches(['(', ')']).parse().map_err(too_large)
}

fn add(structure: &mut Structure, feature: Name, value: Value, place: &Node) -> Result<()> {
    if structure.features.iter().any(|(own, _)| *own == feature) {
        let what = if feature == GAP { "the gap" } else { &feature };
        return Err(error_at(place, format!("{what} is given twice"))
            .hint("a feature has one value; for a choice of values, write a rule for each"));
    }
    structure.features.push((feature, value));
    Ok(())
}

fn named(name: Value) -> Structure {
    Structure { tag: None, features: vec![(TYPE.into(), name)] }
}

impl Reader {
    /// Gives a structure the brackets that follow, and then whatever follows a slash as its gap.
    fn with_gaps<'a>(&mut self, mut own: Structure, mut parts: impl Iterator<Item = Node<'a>>) -> Result<Structure> {
        while let Some(part) = parts.next() {
            match part.as_rule() {
                Rule::tag => {
                    let tag = *own.tag.insert(tag_number(&part)?);
                    if self.tags.insert(tag, false).is_some() {
                        return Err(error_at(&part, format!("the tag ({tag}) is given twice"))
                            .hint(format!("to share the first structure, write FEATURE->({tag})")));
                    }
                }
                Rule::variable => own.features.push((TYPE.into(), Value::Variable(part.as_str().into()))),
                Rule::symbol | Rule::category | Rule::backticked => {
                    own.features.push((TYPE.into(), Value::text(atoms::name(part)?)));
                }
                Rule::features => self.bracket(&mut own, part)?,
                Rule::slash => {
                    let gap = self.gap(&part, parts.by_ref().collect())?;
                    add(&mut own, GAP.into(), Value::Structure(gap), &part)?;
                }
                _ if self.head.is_some() => {
                    return Err(error_at(&part, "a category has only one head bracket")
                        .hint("a feature has a value or a sign, as in NP[dog][NUM=sg, +DEF]"));
                }
                _ => self.head = Some(atoms::word_pattern(part)?),
            }
        }
        self.tags.extend(own.tag.map(|tag| (tag, true)));
        Ok(own)
    }

    fn gap(&mut self, slash: &Node, rest: Vec<Node>) -> Result<Structure> {
        self.gaps += 1;
        if self.gaps > MOST_GAPS {
            return Err(error_at(slash, format!("a category has at most {MOST_GAPS} slashes"))
                .hint("keep a list of gaps in a feature"));
        }
        let mut gap = self.with_gaps(Structure::default(), slash.clone().into_inner().chain(rest))?;
        self.gaps -= 1;
        // The name after a slash may hold more of them.
        if let Some((feature, Value::Atom(Atom::Text(name)))) = gap.features.first()
            && *feature == TYPE
            && let Some((first, rest)) = parted(*name, &Structure { tag: None, features: gap.features[1..].to_vec() })
        {
            gap.features = [named(Value::text(first)).features, rest.features].concat();
        }
        Ok(gap)
    }

    fn bracket(&mut self, structure: &mut Structure, node: Node) -> Result<()> {
        // Each is looked for among those before it.
        const MOST_FEATURES: usize = 10_000;
        let mut parts = node.into_inner();
        while let Some(first) = parts.next() {
            let (place, value) = match first.as_rule() {
                Rule::comma => continue,
                Rule::truth => {
                    (next(&mut parts)?, Value::literal(if first.as_str() == "+" { "True" } else { "False" }))
                }
                _ => (first, self.value(next(&mut parts)?)?),
            };
            let feature = Name::from(place.as_str());
            let value = match value {
                Value::Atom(Atom::Text(_)) | Value::Variable(_) if feature == GAP => Value::Structure(named(value)),
                Value::Structure(_) | Value::Same(_) if feature == GAP => value,
                Value::Atom(Atom::Text(_)) | Value::Variable(_) if feature == TYPE => value,
                _ if feature == GAP || feature == TYPE => {
                    return Err(error_at(&place, format!("{feature} cannot have this value"))
                        .hint("a structure's name and gap are written as in VP[+FIN]/NP"));
                }
                _ => value,
            };
            if structure.features.len() >= MOST_FEATURES {
                return Err(error_at(&place, format!("a bracket holds at most {MOST_FEATURES} features"))
                    .hint("group some of them in a nested structure"));
            }
            add(structure, feature, value, &place)?;
        }
        Ok(())
    }

    fn value(&mut self, node: Node) -> Result<Value> {
        let text = node.as_str();
        Ok(match node.as_rule() {
            Rule::variable => Value::Variable(text.into()),
            Rule::integer => Value::integer(text),
            Rule::symbol => Value::symbol(text),
            Rule::quoted => Value::text(atoms::any_name(node)?),
            Rule::logic => logic::read(node)?,
            Rule::structure => Value::Structure(self.with_gaps(Structure::default(), node.into_inner())?),
            Rule::same => self.same(&node)?,
            _ => self.sequence(node)?,
        })
    }

    fn same(&self, node: &Node) -> Result<Value> {
        let tag = tag_number(&next(&mut node.clone().into_inner())?)?;
        match self.tags.get(&tag) {
            Some(true) => Ok(Value::Same(tag)),
            Some(false) => Err(error_at(node, format!("this makes the structure ({tag}) cyclic"))
                .hint("a structure cannot hold itself; refer to it from outside its bracket")),
            None => Err(error_at(node, format!("no structure before this has the tag ({tag})")).hint(format!(
                "tag one in the same category, as in X[A=({tag})[F=v], B->({tag})]; categories share by variables"
            ))),
        }
    }

    fn sequence(&mut self, node: Node) -> Result<Value> {
        let is_sum = node.clone().into_inner().any(|part| part.as_rule() == Rule::plus);
        let kind = match node.as_rule() {
            Rule::tuple if is_sum => Sequence::Concatenation,
            Rule::tuple => Sequence::Tuple,
            Rule::set if is_sum => Sequence::Union,
            Rule::set => Sequence::Set,
            _ => Sequence::List,
        };
        let items = node.into_inner().filter(|part| !matches!(part.as_rule(), Rule::comma | Rule::plus));
        Ok(Value::Sequence(kind, items.map(|item| self.value(item)).collect::<Result<_>>()?))
    }
}
