//! A scorer as the bytes of a payload. Numbers are 32 bits, the low byte first, and a list follows its length.

use super::atoms::{Leaning, ROOT_TAG};
use super::keys::LONGEST_ROW;
use super::tagger::Known;
use super::{Relation, Scorer, Table, Tagger};
use crate::language::grammar::{Name, Payload};
use crate::support::error::{Error, Result};

const LEANINGS: [Leaning; 3] = [Leaning::Neither, Leaning::Left, Leaning::Right];

#[derive(Default)]
struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, number: u32) {
        self.0.extend(number.to_le_bytes());
    }

    fn bytes(&mut self, bytes: impl ExactSizeIterator<Item = u8>) {
        self.number(bytes.len() as u32);
        self.0.extend(bytes);
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn number(&mut self) -> Option<u32> {
        Some(u32::from_le_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    /// Within bounds that keep the tagger's sums from overflowing or vanishing.
    fn positive(&mut self) -> Option<f32> {
        Some(f32::from_bits(self.number()?)).filter(|number| (1e-12..1e12).contains(number))
    }

    fn bytes(&mut self) -> Option<&'a [u8]> {
        let length = self.number()? as usize;
        self.0.split_off(..length)
    }

    fn name(&mut self) -> Option<Name> {
        str::from_utf8(self.bytes()?).ok().map(Name::from)
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| item(self)).collect()
    }

    fn table(&mut self) -> Option<Table> {
        let table = Table { unit: self.positive()?, weights: self.bytes()?.iter().map(|&byte| byte as i8).collect() };
        table.weights.len().checked_sub(LONGEST_ROW)?.is_power_of_two().then_some(table)
    }

    fn scorer(&mut self) -> Option<Scorer> {
        let tags = self.list(|own| Some((own.name()?, *LEANINGS.get(own.number()? as usize)?)))?;
        let relations = self.list(|own| {
            Some(Relation { name: own.name()?, from_root: own.number()? != 0, from_word: own.number()? != 0 })
        })?;
        let lexicon =
            self.list(|own| Some((own.number()?, Known { class: own.number()?, commonest: own.number()? })))?;
        let steps = self.list(Self::positive)?;
        let fits = (1..ROOT_TAG.into()).contains(&tags.len())
            && steps.len() == tags.len() * tags.len()
            && relations.len() <= LONGEST_ROW;
        let (tags, leanings) = tags.into_iter().unzip();
        let tagger = Tagger { lexicon: lexicon.into_iter().collect(), steps, table: self.table()? };
        let scorer = Scorer {
            tags,
            leanings,
            relations,
            tagger,
            rough: self.table()?,
            fine: self.table()?,
            labeller: self.table()?,
        };
        (fits && self.0.is_empty()).then_some(scorer)
    }
}

impl Scorer {
    pub fn read(payload: &Payload) -> Result<Scorer> {
        Reader(payload.bytes()).scorer().ok_or_else(|| {
            Error::syntax("the weights of %scorer are not laid out as `bilex train` writes them")
                .hint("copy the line again from the trained file, or train again")
        })
    }

    pub fn payload(&self) -> Payload {
        let mut writer = Writer::default();
        writer.number(self.tags.len() as u32);
        for (tag, &leaning) in self.tags.iter().zip(&self.leanings) {
            writer.bytes(tag.bytes());
            writer.number(leaning as u32);
        }
        writer.number(self.relations.len() as u32);
        for relation in &self.relations {
            writer.bytes(relation.name.bytes());
            writer.number(relation.from_root.into());
            writer.number(relation.from_word.into());
        }
        let mut lexicon: Vec<_> = self.tagger.lexicon.iter().collect();
        lexicon.sort_unstable_by_key(|&(word, known)| (known.class, known.commonest, word));
        writer.number(lexicon.len() as u32);
        for (&word, known) in lexicon {
            for number in [word, known.class, known.commonest] {
                writer.number(number);
            }
        }
        writer.number(self.tagger.steps.len() as u32);
        for step in &self.tagger.steps {
            writer.number(step.to_bits());
        }
        for table in [&self.tagger.table, &self.rough, &self.fine, &self.labeller] {
            writer.number(table.unit.to_bits());
            writer.bytes(table.weights.iter().map(|&weight| weight as u8));
        }
        Payload::new(writer.0)
    }
}
