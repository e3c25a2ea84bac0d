//! Puts a grammar's edits into the files that it came from, changing as little of them as it can.
//!
//! The edits are the difference between the grammar and what the files hold, so it does not matter
//! how they were made. The new texts are read back before anything is written: whatever a format
//! would misread is refused.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::lines::{Layout, Style, span_in};
use super::loader::Outline;
use super::options::{Options, Root};
use super::patch::{self, Hunk, Patch};
use super::{Format, HOLDS_ANYTHING, Sources, dict, ending};
use crate::language::grammar::{Body, Grammar, Group, Name, Statement, Weight};
use crate::language::syntax::text;
use crate::support::error::{Error, Kind, Result};
use crate::support::interrupt;
use crate::support::limits::Limits;

pub struct FileEdit {
    pub path: PathBuf,
    pub hunks: Vec<Hunk>,
}

/// What the files would be, with a grammar's edits in them.
pub struct Written {
    /// Only the files that change.
    pub edits: Vec<FileEdit>,
    pub sources: Sources,
    /// The grammar as they give it, which knows the place of each statement.
    pub grammar: Grammar,
}

impl Sources {
    pub fn with_edits_of(&self, grammar: &Grammar, limits: Limits) -> Result<Written> {
        let (loaded, mut outline) = self.read(limits, Some(Outline::default()))?;
        let mut old: Vec<Statement> = loaded.statements.into_iter().map(|statement| grammar.spelt(statement)).collect();
        // A start that has the first rule's features must be said once that rule has gone.
        let first_rule = old.iter().find(|statement| statement.body.rule().is_some());
        if loaded.has_guessed_start
            && grammar.start_features().is_some()
            && first_rule.is_some_and(|first| grammar.find(&first.body).is_none())
        {
            old.pop();
            outline.layouts.pop();
        }
        let texts: Vec<Cow<str>> = self.documents.iter().map(|document| text::normalise(&document.text)).collect();
        let names = || self.documents.iter().map(|document| Name::from(document.path.to_string_lossy().as_ref()));
        let mut editor = Editor {
            old: &old,
            outline: &outline,
            patches: names().zip(texts.iter().map(|text| Patch::new(text))).collect(),
            last_root: self.roots.last().map(|root| root.path.to_string_lossy().as_ref().into()).unwrap_or_default(),
            fates: vec![Fate::Kept; old.len()],
        };
        editor.edit(grammar)?;
        let mut written = Written { edits: Vec::new(), sources: self.clone(), grammar: Grammar::default() };
        for (name, document) in names().zip(&mut written.sources.documents) {
            let hunks = editor.patches.remove(&name).map(Patch::hunks).unwrap_or_default();
            if !hunks.is_empty() {
                document.text = patch::applied(&document.text, &hunks).into();
                written.edits.push(FileEdit { path: document.path.clone(), hunks });
            }
        }
        let changed = written.edits.first().map_or(editor.last_root.as_str().as_ref(), |edit| edit.path.as_path());
        let read_back = match written.sources.read(limits, None) {
            Err(error) if error.is(Kind::Interrupted) || error.is(Kind::Limit) => return Err(error),
            Err(error) => {
                let message = format!("{} could not be read back with these edits", changed.display());
                return Err(refusal(message).caused_by(error.details().causes.iter().take(1).cloned().collect()));
            }
            Ok((loaded, _)) => loaded.statements,
        };
        if editor.is_dictionary() {
            dict::check_order(&old, &read_back).map_err(refusal)?;
        }
        written.grammar = Grammar::from_statements(read_back)?;
        match grammar.first_difference(&written.grammar) {
            Some(lost) => Err(refusal(format!("in {}, {lost} would not be read back as it is", changed.display()))),
            None => Ok(written),
        }
    }

    /// The same documents with the first file under another name, if its notation suits that name.
    pub fn renamed(&self, path: &Path) -> Option<Sources> {
        let [Root { path: root, options }] = &self.roots[..] else { return None };
        let is_in_our_language = !self.has_foreign
            && matches!(Format::of(root), Format::Bilex | Format::NltkCfg | Format::NltkPcfg | Format::NltkFcfg);
        let suits = ending(root) == ending(path) || (is_in_our_language && Format::of(path) == Format::Bilex);
        // The other files are named from its folder.
        let finds_the_others = self.documents.len() == 1 || root.parent() == path.parent();
        if !suits || !finds_the_others || *options != Options::default() {
            return None;
        }
        let mut renamed = Sources { roots: vec![path.into()], ..self.clone() };
        renamed.documents.iter_mut().find(|document| document.path == *root)?.path = path.to_owned();
        Some(renamed)
    }
}

fn refusal(message: String) -> Error {
    Error::not_applicable(message).hint(format!("{HOLDS_ANYTHING}: `:export NAME.bilex`"))
}

/// What becomes of a statement that a file holds.
#[derive(Clone, Copy)]
enum Fate<'a> {
    Kept,
    Removed,
    /// Its weight, or some other part that does not make it another statement.
    Changed(&'a Statement),
}

struct Editor<'a> {
    /// The files' statements, in the order read.
    old: &'a [Statement],
    outline: &'a Outline,
    patches: FxHashMap<Name, Patch<'a>>,
    last_root: Name,
    fates: Vec<Fate<'a>>,
}

impl<'a> Editor<'a> {
    fn edit(&mut self, grammar: &'a Grammar) -> Result<()> {
        let mut added = self.decide_fates(grammar)?;
        if self.is_dictionary() {
            self.move_early_users(&mut added);
        }
        let mut entries: Vec<Vec<usize>> = Vec::new();
        let mut last_rule_entry = None;
        let mut entry_of = vec![0; self.old.len()];
        for (at, layout) in self.outline.layouts.iter().enumerate() {
            let Some(layout) = layout else { continue };
            if layout.is_first {
                entries.push(Vec::new());
            }
            // A line that starts with a bar goes on with the last rule, whatever has come between.
            let is_rule = matches!(self.old[at].body, Body::Rule(_) | Body::Governs { .. });
            entry_of[at] = last_rule_entry.filter(|_| is_rule && !layout.is_first).unwrap_or(entries.len() - 1);
            entries[entry_of[at]].push(at);
            if is_rule {
                last_rule_entry = Some(entry_of[at]);
            }
        }
        for entry in entries
            .iter()
            .filter(|entry| entry.iter().any(|&at| !matches!(self.fates[at], Fate::Kept)))
            .collect::<Vec<_>>()
        {
            self.change_entry(entry)?;
        }
        let neighbours = self.neighbours();
        for statement in added {
            if let Some(user) = self.first_user(statement) {
                self.insert_before(&entries[entry_of[user]], statement)?;
                continue;
            }
            let neighbour = statement.body.groups().into_iter().find_map(|group| neighbours.get(&group));
            self.add(statement, neighbour.map(|&at| &entries[entry_of[at]][..]), entries.first())?;
        }
        Ok(())
    }

    fn is_dictionary(&self) -> bool {
        matches!(self.style_of(self.last_root), Style::Dict)
    }

    /// link-parser needs a name defined before it is used, so an entry that now uses a later one goes to the end.
    fn move_early_users(&mut self, added: &mut Vec<&'a Statement>) {
        let places: FxHashMap<String, usize> =
            self.old.iter().enumerate().filter_map(|(at, own)| Some((dict::name_of(own)?, at))).collect();
        for (at, fate) in self.fates.iter_mut().enumerate() {
            if let Fate::Changed(new) = *fate
                && dict::names_used(new).iter().any(|name| places.get(name.as_str()).is_some_and(|&place| place > at))
            {
                *fate = Fate::Removed;
                added.push(new);
            }
        }
        added.sort_by_key(|statement| !matches!(statement.body, Body::Macro { .. }));
    }

    /// In a dictionary, the first changed entry that uses a new one.
    fn first_user(&self, statement: &Statement) -> Option<usize> {
        let name = Name::from(dict::name_of(statement).filter(|_| self.is_dictionary())?);
        let uses_it = |fate: &Fate| matches!(fate, Fate::Changed(user) if dict::names_used(user).contains(&name));
        self.fates.iter().position(uses_it).filter(|&user| self.outline.layouts[user].is_some())
    }

    fn insert_before(&mut self, entry: &[usize], statement: &Statement) -> Result<()> {
        let (file, layouts) = (self.file_of(entry[0]), self.layouts(entry));
        let line = self.written(statement, file, &layouts)?;
        let patch = self.patch(file);
        patch.insert(patch.line_of(layouts[0].lead.start), line);
        Ok(())
    }

    /// Returns the statements that need an entry of their own.
    fn decide_fates(&mut self, grammar: &'a Grammar) -> Result<Vec<&'a Statement>> {
        let mut copies: FxHashMap<&Body, Vec<usize>> = FxHashMap::default();
        for (at, statement) in self.old.iter().enumerate() {
            interrupt::check_at(at)?;
            copies.entry(&statement.body).or_default().push(at);
        }
        let mut added = Vec::new();
        // A renamed statement still knows its line, where it takes the place of the first that has gone.
        let mut gone: FxHashMap<(Name, u32), Vec<usize>> = FxHashMap::default();
        for (at, statement) in self.old.iter().enumerate().rev().filter(|(_, old)| grammar.find(&old.body).is_none()) {
            self.fates[at] = Fate::Removed;
            if let Some(origin) = statement.origin.filter(|_| self.outline.layouts[at].is_some()) {
                gone.entry(origin).or_default().push(at);
            }
        }
        // Ties go to the later statement, so those that can tie must stand in the grammar's order.
        let mut latest_rival: FxHashMap<Body, usize> = FxHashMap::default();

        for (step, statement) in grammar.statements().enumerate() {
            interrupt::check_at(step)?;
            let own = copies.get(&statement.body).map_or(&[][..], Vec::as_slice);
            let inherited = statement.origin.filter(|_| own.is_empty()).and_then(|origin| gone.get_mut(&origin)?.pop());
            let own = if inherited.is_some() { inherited.as_slice() } else { own };
            let place = own.last().copied().unwrap_or(usize::MAX);
            let is_in_order = statement.body.rivalry().is_none_or(|rivalry| {
                let latest = latest_rival.entry(rivalry).or_default();
                *latest = place.max(*latest);
                *latest == place
            });
            let Some((&last, earlier)) = own.split_last().filter(|_| is_in_order) else {
                for &at in own {
                    self.fates[at] = Fate::Removed;
                }
                added.push(statement);
                continue;
            };
            if self.old[last].says_the_same_as(statement) {
                continue;
            }
            if self.is_listed(last) {
                self.fates[last] = Fate::Removed;
                added.push(statement);
                continue;
            }
            if self.outline.layouts[last].is_none() {
                added.push(statement);
            }
            self.fates[last] = Fate::Changed(statement);
            for &at in earlier.iter().filter(|&&at| self.file_of(at) == self.file_of(last)).collect::<Vec<_>>() {
                if self.style_of(self.file_of(at)).adds_repeats() {
                    self.fates[at] = Fate::Removed;
                }
            }
        }

        Ok(added)
    }

    fn file_of(&self, at: usize) -> Name {
        self.old[at].origin.map_or(self.last_root, |(file, _)| file)
    }

    fn style_of(&self, file: Name) -> &'a Style {
        self.outline.styles.get(&file).unwrap_or(&Style::Own)
    }

    /// Whether it is a word of a word list, which it must leave to get a formula of its own.
    fn is_listed(&self, at: usize) -> bool {
        matches!(self.style_of(self.file_of(at)), Style::WordList)
    }

    fn layouts(&self, entry: &[usize]) -> Vec<&'a Layout> {
        entry.iter().filter_map(|&at| self.outline.layouts[at].as_ref()).collect()
    }

    fn patch(&mut self, file: Name) -> &mut Patch<'a> {
        self.patches.entry(file).or_insert_with(|| Patch::new(""))
    }

    /// A statement in a file's notation, written like an entry there.
    fn written(&mut self, statement: &Statement, file: Name, like: &[&Layout]) -> Result<String> {
        let style = self.style_of(file);
        let like = like.first().zip(like.last()).map_or(0..0, |(first, last)| first.lead.start..last.tail.end);
        let cannot = || refusal(format!("{file} is in {}, which cannot hold {statement}", style.name()));
        style.entry(statement, self.patch(file).text(like)).ok_or_else(cannot)
    }

    /// Puts a line after the one where an entry ends.
    fn insert_after(&mut self, entry: &[usize], statement: &Statement) -> Result<()> {
        let file = self.file_of(entry[0]);
        let layouts = self.layouts(entry);
        let line = self.written(statement, file, &layouts)?;
        let patch = self.patch(file);
        let indentation = patch.indentation_at(layouts[0].lead.start);
        patch.insert(patch.line_of(layouts[layouts.len() - 1].tail.end) + 1, format!("{indentation}{line}"));
        Ok(())
    }

    /// For each group of statements, the last of them in the files.
    fn neighbours(&self) -> FxHashMap<Group, usize> {
        let placed =
            self.old.iter().enumerate().filter(|&(at, _)| self.outline.layouts[at].is_some() && !self.is_listed(at));
        placed.flat_map(|(at, statement)| statement.body.groups().into_iter().map(move |group| (group, at))).collect()
    }

    fn add(&mut self, statement: &Statement, beside: Option<&[usize]>, first: Option<&Vec<usize>>) -> Result<()> {
        if let Some(entry) = beside {
            return self.insert_after(entry, statement);
        }
        // Other tools' files mix bare and quoted words without being told to.
        if statement.body == Body::BareWords && !matches!(self.style_of(self.last_root), Style::Own) {
            return Ok(());
        }
        // A start is declared before the rules, and anything else that is new comes last.
        if let Some(top) = first.filter(|_| matches!(statement.body, Body::Start(_))) {
            return self.insert_before(top, statement);
        }
        let line = self.written(statement, self.last_root, &[])?;
        let patch = self.patch(self.last_root);
        patch.insert(patch.line_count(), line);
        Ok(())
    }

    fn change_entry(&mut self, entry: &[usize]) -> Result<()> {
        let file = self.file_of(entry[0]);
        let layouts = self.layouts(entry);
        let is_apart = layouts.iter().all(|layout| layout.is_apart);
        let mut stays = Vec::new();
        let mut rewritten = Vec::new();
        for (&at, layout) in entry.iter().zip(&layouts) {
            let statement = match self.fates[at] {
                Fate::Kept => Some(&self.old[at]),
                Fate::Removed => None,
                Fate::Changed(new) => Some(new),
            };
            let is_in_place = statement.is_some_and(|new| {
                is_apart && (self.reweigh(at, layout, new) || self.rename(at, &layouts, layout, new))
            });
            stays.push(is_in_place);
            rewritten.extend(statement.filter(|_| !is_in_place));
        }
        let mut rewritten = rewritten.into_iter();
        // One statement in place of a whole entry leaves the comment after it where it is.
        if !stays.contains(&true)
            && (entry.len() == 1 || !is_apart)
            && let Some(statement) = rewritten.next()
        {
            let line = self.written(statement, file, &layouts)?;
            self.patch(file).replace(layouts[0].lead.start..layouts[layouts.len() - 1].tail.end, line);
        } else {
            remove_parts(self.patch(file), &layouts, &stays);
        }
        rewritten.try_for_each(|statement| self.insert_after(entry, statement))
    }

    /// Makes a statement into `new` by changing some names in its text, and says whether that was enough.
    fn rename(&mut self, at: usize, entry: &[&Layout], layout: &Layout, new: &Statement) -> bool {
        let file = self.file_of(at);
        let old = self.old[at].clone();
        let (Ok(before), Ok(after)) = (self.written(&old, file, entry), self.written(new, file, entry)) else {
            return false;
        };
        let Some(changes) = changed_names(&before, &after).filter(|_| old.body != new.body && old.weight == new.weight)
        else {
            return false;
        };
        let patch = self.patch(file);
        let mut found = Vec::new();
        for span in [&entry[0].lead, &layout.own] {
            let text = patch.text(span.clone());
            for name in names(text) {
                if let Some(&(_, new)) = changes.iter().find(|(old, _)| *old == name) {
                    let own = span_in(text, name);
                    found.push((span.start + own.start..span.start + own.end, new));
                }
            }
        }
        let is_enough = found.len() == changes.len();
        for (span, new) in found.into_iter().filter(|_| is_enough) {
            patch.replace(span, new.to_owned());
        }
        is_enough
    }

    /// Makes a statement into `new` by its weight alone, and says whether that was enough.
    fn reweigh(&mut self, at: usize, layout: &Layout, new: &Statement) -> bool {
        let old = &self.old[at];
        if old.says_the_same_as(new) {
            return true;
        }
        // A frame's weight stands after its head, not at its end.
        if matches!(new.body, Body::Frame(_))
            || !(Statement { weight: new.weight, ..old.clone() }).says_the_same_as(new)
        {
            return false;
        }
        let file = self.file_of(at);
        let style = self.style_of(file);
        let end = layout.own.end;
        match (&layout.weight, style.added_weight(new.weight)) {
            (Some(number), _) => self.patch(file).replace(number.clone(), style.number(new.weight)),
            (None, Some(weight)) if new.weight != Weight::ONE => self.patch(file).replace(end..end, weight),
            _ => return false,
        }
        true
    }
}

/// The runs of a text that could be names, with any quotes.
fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|mark: char| mark.is_whitespace() || "[](){}<>|,;^:=?*+".contains(mark)).filter(|name| !name.is_empty())
}

/// Each name of one text that is another in the second. `None` if they have not as many.
fn changed_names<'a>(before: &'a str, after: &'a str) -> Option<Vec<(&'a str, &'a str)>> {
    let changes = names(before).zip(names(after)).filter(|(old, new)| old != new);
    (names(before).count() == names(after).count()).then(|| changes.collect())
}

/// Takes out of an entry the statements that do not stay.
fn remove_parts(patch: &mut Patch, layouts: &[&Layout], stays: &[bool]) {
    let first = layouts[0];
    let heir = stays.iter().position(|&stays| stays);
    let mut done = 0;
    if let Some(heir) = heir.filter(|&heir| heir > 0) {
        let next = layouts[heir];
        if patch.line_of(first.own.start) == patch.line_of(next.own.start) {
            patch.replace(first.own.start..next.own.start, if first.own.is_empty() { " " } else { "" }.to_owned());
            done = heir;
        } else {
            // The left side moves down to the first alternative that stays.
            let lead = format!("{}{} ", patch.indentation_at(first.lead.start), patch.text(first.lead.clone()));
            let line_start = patch.line(patch.line_of(next.own.start)).start;
            if next.lead.start < line_start {
                patch.delete(next.lead.clone());
            }
            let opens_line = patch.text(line_start..next.own.start).trim_matches([' ', '\t', '|']).is_empty();
            if opens_line {
                patch.replace(line_start..next.own.start, lead);
            } else {
                patch.replace(next.lead.start..next.own.start, format!(" {}", lead.trim_start()));
            }
        }
    }
    for (layout, _) in layouts.iter().zip(stays).skip(done).filter(|(_, stays)| !**stays) {
        if patch.line_of(layout.lead.start) == patch.line_of(layout.own.start) {
            patch.delete(layout.lead.start..layout.own.end);
        } else {
            patch.delete(layout.lead.clone());
            patch.delete(layout.own.clone());
        }
    }
    if heir.is_none() {
        patch.delete(layouts[layouts.len() - 1].tail.clone());
    }
}
