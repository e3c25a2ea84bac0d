//! CoNLL-U and CoNLL-U Plus, read so that every line can be written again as it came.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use crate::language::syntax::text;
use crate::support::error::{Error, Result};

const USUAL_COLUMNS: &str = "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC";
const COLUMNS_KEY: &str = "global.columns";

/// Some tools stop at HEAD, which is the seventh of the usual columns.
const FEWEST_USUAL_COLUMNS: usize = 7;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Word,
    /// A multiword token, with the number of its last word.
    Range(usize),
    EmptyNode,
    Comment,
    /// It is kept as it came.
    Mistake,
}

pub struct Line {
    pub kind: Kind,
    /// One for each column. A comment or a mistake has one in all.
    fields: Vec<String>,
    /// In its file, from 1.
    pub number: usize,
}

/// A sentence with the comments before it. At the end of a file it may have no words.
pub struct Sentence {
    columns: Arc<Vec<String>>,
    pub lines: Vec<Line>,
    /// The first, with its place.
    pub mistake: Option<Error>,
}

fn names(list: &str) -> Arc<Vec<String>> {
    let name = |name: &str| match name.to_uppercase() {
        older if older == "UPOSTAG" || older == "XPOSTAG" => older.replace("TAG", ""),
        name => name,
    };
    Arc::new(list.split_whitespace().map(name).collect())
}

/// What follows `# key =`.
fn value_of<'a>(comment: &'a str, key: &str) -> Option<&'a str> {
    let rest = comment.trim_start().strip_prefix('#')?.trim_start().strip_prefix(key)?;
    Some(rest.trim_start().strip_prefix('=')?.trim())
}

fn kind_of(id: &str) -> Option<Kind> {
    let number = |text: &str| text.parse::<usize>().ok();
    if let Some((first, last)) = id.split_once('-') {
        return number(first).and(number(last)).map(Kind::Range);
    }
    match id.split_once('.') {
        Some((word, node)) => number(word).and(number(node)).map(|_| Kind::EmptyNode),
        None => number(id).map(|_| Kind::Word),
    }
}

pub fn is_named_so(path: &Path) -> bool {
    matches!(super::ending(path).as_str(), "conllu" | "conllup" | "conll" | "cupt")
}

/// Whether a file that has come as far as this line is CoNLL-U. `None` if the line does not tell.
pub fn is_shown_by(line: &str) -> Option<bool> {
    if [COLUMNS_KEY, "sent_id"].iter().any(|key| value_of(line, key).is_some()) {
        return Some(true);
    } else if line.trim().is_empty() || line.trim_start().starts_with('#') {
        return None;
    }
    let fields: Vec<&str> = line.split_whitespace().collect();
    let has_columns = line.matches('\t').count() + 1 >= FEWEST_USUAL_COLUMNS
        && !fields[0].starts_with(char::is_alphabetic)
        || fields.len() >= FEWEST_USUAL_COLUMNS && fields.iter().filter(|field| **field == "_").count() >= 2;
    Some(has_columns && kind_of(fields[0]).is_some())
}

/// A form or a tag as a grammar spells it. Spaces would cut it in two, so they become `_`.
pub fn as_token(field: &str) -> String {
    let plain = text::normalise(field);
    // A form may be nothing but the invisible marks that normalising drops.
    if plain.trim().is_empty() { "_".to_owned() } else { plain.trim().replace(char::is_whitespace, "_") }
}

impl Default for Sentence {
    fn default() -> Sentence {
        Sentence { columns: names(USUAL_COLUMNS), lines: Vec::new(), mistake: None }
    }
}

impl Sentence {
    fn place(&self, column: &str) -> Option<usize> {
        self.columns.iter().position(|name| name == column)
    }

    pub fn has_column(&self, column: &str) -> bool {
        self.place(column).is_some()
    }

    /// The places of the words among the lines.
    pub fn words(&self) -> Vec<usize> {
        (0..self.lines.len()).filter(|&at| self.lines[at].kind == Kind::Word).collect()
    }

    /// It is `_` where there is no such column.
    pub fn get(&self, line: usize, column: &str) -> &str {
        self.place(column).and_then(|at| self.lines[line].fields.get(at)).map_or("_", String::as_str)
    }

    /// Does nothing where there is no such column.
    pub fn set(&mut self, line: usize, column: &str, value: &str) {
        if let Some(at) = self.place(column) {
            value.clone_into(&mut self.lines[line].fields[at]);
        }
    }

    /// UPOS, or else XPOS.
    pub fn tag(&self, line: usize) -> Option<String> {
        ["UPOS", "XPOS"].into_iter().map(|column| self.get(line, column)).find(|tag| *tag != "_").map(as_token)
    }

    pub fn mistake_at(&self, line: usize, message: &str, file: &str) -> Error {
        let text = self.lines[line].fields.join("\t");
        Error::syntax(message).at(&text, 0..text.len()).in_file(file, self.lines[line].number)
    }

    /// Adds a word or a multiword token, and gives its place.
    pub fn push(&mut self, kind: Kind, id: &str, form: &str) -> usize {
        self.lines.push(Line { kind, fields: vec!["_".to_owned(); self.columns.len()], number: 0 });
        let line = self.lines.len() - 1;
        self.set(line, "ID", id);
        self.set(line, "FORM", form);
        line
    }

    /// Adds a column at the end, unless it is there already.
    pub fn require_column(&mut self, column: &str) {
        if self.has_column(column) {
            return;
        }
        Arc::make_mut(&mut self.columns).push(column.to_owned());
        for line in &mut self.lines {
            match line.kind {
                Kind::Comment if value_of(&line.fields[0], COLUMNS_KEY).is_some() => {
                    line.fields[0] = format!("{} {column}", line.fields[0].trim_end());
                }
                Kind::Comment | Kind::Mistake => {}
                _ => line.fields.push("_".to_owned()),
            }
        }
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        self.lines.iter().filter(|line| line.kind == Kind::Comment).find_map(|line| value_of(&line.fields[0], key))
    }

    /// It goes after those that open the sentence.
    pub fn add_comment(&mut self, comment: &str) {
        let at = self.lines.iter().take_while(|line| line.kind == Kind::Comment).count();
        self.lines.insert(at, Line { kind: Kind::Comment, fields: vec![comment.to_owned()], number: 0 });
    }

    pub fn remove_comment(&mut self, comment: &str) {
        self.lines.retain(|line| line.kind != Kind::Comment || line.fields[0] != comment);
    }

    /// The text that the tokens spell.
    pub fn spelt(&self) -> String {
        let mut text = String::new();
        let (mut word, mut covered) = (0, 0);
        for (at, line) in self.lines.iter().enumerate() {
            word += usize::from(line.kind == Kind::Word);
            match line.kind {
                Kind::Range(last) => covered = last,
                Kind::Word if word > covered => {}
                _ => continue,
            }
            text += self.get(at, "FORM");
            if !self.get(at, "MISC").split('|').any(|item| item == "SpaceAfter=No") {
                text.push(' ');
            }
        }
        text.trim_end().to_owned()
    }

    pub fn written(&self) -> String {
        let mut text = String::new();
        for line in &self.lines {
            _ = writeln!(text, "{}", line.fields.join("\t"));
        }
        if self.lines.iter().any(|line| line.kind != Kind::Comment) {
            text.push('\n');
        }
        text
    }
}

/// Gathers lines into sentences. Blank lines may have been lost or doubled, so the numbering also counts.
pub struct Reader {
    file: String,
    sentence: Sentence,
    words: usize,
    /// Those since the last word, which open the next sentence unless this one goes on.
    comments: Vec<Line>,
    columns: Arc<Vec<String>>,
    /// Whether two lines of this sentence have come with no blank between.
    is_close_set: bool,
    follows_blank: bool,
    /// Whether a blank line in a close-set sentence ends it at once, so that a pipe need not wait for the next.
    is_eager: bool,
}

impl Reader {
    pub fn new(file: &str, is_eager: bool) -> Reader {
        let sentence = Sentence::default();
        Reader {
            file: file.to_owned(),
            columns: sentence.columns.clone(),
            sentence,
            words: 0,
            comments: Vec::new(),
            is_close_set: false,
            follows_blank: true,
            is_eager,
        }
    }

    /// Gives the sentence that this line shows to have ended, if any.
    pub fn push(&mut self, line: &str, number: usize) -> Option<Sentence> {
        let line = line.trim_start_matches('\u{FEFF}');
        let is_blank = line.trim().is_empty();
        let follows_blank = std::mem::replace(&mut self.follows_blank, is_blank);
        if is_blank {
            return if self.is_eager && self.is_close_set { self.end() } else { None };
        }
        if line.trim_start().starts_with('#') && !self.is_form_first(line) {
            if let Some(list) = value_of(line, COLUMNS_KEY) {
                self.columns = names(list);
            }
            self.comments.push(Line { kind: Kind::Comment, fields: vec![line.trim_start().to_owned()], number });
            return None;
        }
        let fields = self.fields(line);
        let id =
            self.columns.iter().position(|name| name == "ID").map(|at| fields.get(at).copied().unwrap_or_default());
        let opens = match id {
            Some(id) => {
                (self.words > 0 || follows_blank && self.sentence.mistake.is_some())
                    && (id == "1" || id.starts_with("1-") || id.starts_with("0."))
            }
            None => follows_blank,
        };
        let ended = if opens || self.sentence.columns != self.columns { self.end() } else { None };
        self.sentence.columns = self.columns.clone();
        self.is_close_set |= !follows_blank;
        self.sentence.lines.append(&mut self.comments);
        match self.kind(id, &fields) {
            Ok(kind) => {
                self.words += usize::from(kind == Kind::Word);
                let field = |at: usize| fields.get(at).copied().filter(|field| !field.is_empty()).unwrap_or("_");
                let fields = (0..self.columns.len().max(fields.len())).map(|at| field(at).to_owned()).collect();
                self.sentence.lines.push(Line { kind, fields, number });
            }
            Err(error) => {
                self.sentence.mistake.get_or_insert_with(|| error.at(line, 0..line.len()).in_file(&self.file, number));
                self.sentence.lines.push(Line { kind: Kind::Mistake, fields: vec![line.to_owned()], number });
            }
        }
        ended
    }

    /// What is left when the input ends: a sentence, and then any comments after it.
    pub fn finish(&mut self) -> Option<Sentence> {
        if self.sentence.lines.is_empty() {
            self.sentence.lines.append(&mut self.comments);
        }
        self.end()
    }

    fn end(&mut self) -> Option<Sentence> {
        self.words = 0;
        self.is_close_set = false;
        let next = Sentence { columns: self.columns.clone(), lines: Vec::new(), mistake: None };
        Some(std::mem::replace(&mut self.sentence, next)).filter(|sentence| !sentence.lines.is_empty())
    }

    /// Where the forms come first, one of them may begin with `#`.
    fn is_form_first(&self, line: &str) -> bool {
        self.columns.first().is_some_and(|name| name == "FORM") && line.contains('\t')
    }

    fn fewest_columns(&self) -> usize {
        let is_usual = self.columns.iter().map(String::as_str).eq(USUAL_COLUMNS.split(' '));
        if is_usual { FEWEST_USUAL_COLUMNS } else { self.columns.len() }
    }

    /// Spaces part the columns only where tabs do not.
    fn fields<'a>(&self, line: &'a str) -> Vec<&'a str> {
        if line.matches('\t').count() + 1 < self.fewest_columns() {
            return line.split_whitespace().collect();
        }
        let mut fields: Vec<&str> =
            line.trim_start().split('\t').map(|field| field.trim_matches([' ', '\r'])).collect();
        while fields.len() > self.columns.len() && fields.last() == Some(&"") {
            fields.pop();
        }
        fields
    }

    fn kind(&self, id: Option<&str>, fields: &[&str]) -> Result<Kind> {
        let Some(form) = self.columns.iter().position(|name| name == "FORM") else {
            return Err(Error::syntax(format!("`# {COLUMNS_KEY}` names no FORM, so this line has no word")));
        };
        let kind = id.map_or(Some(Kind::Word), kind_of);
        let is_whole = fields.len() >= self.fewest_columns() && !fields[form].is_empty();
        match kind {
            Some(Kind::Word) if is_whole && id.is_some_and(|id| id.parse() != Ok(self.words + 1)) => {
                Err(Error::syntax(format!("word {} was expected here", self.words + 1)))
            }
            Some(kind) if is_whole || kind != Kind::Word => Ok(kind),
            _ => Err(Error::syntax("this is no line of CoNLL-U")
                .hint(format!("a word has {} columns, with tabs between them", self.columns.len()))),
        }
    }
}

/// The sentences of a whole file.
pub fn sentences<'a>(file: &str, text: &'a str) -> impl Iterator<Item = Sentence> + use<'a> {
    let mut reader = Reader::new(file, false);
    let mut lines = text.lines().zip(1..);
    std::iter::from_fn(move || lines.find_map(|(line, number)| reader.push(line, number)).or_else(|| reader.finish()))
}
