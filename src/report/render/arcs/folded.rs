//! A long linkage folded at the terminal's width, as link-parser folds it. Its links run on from one strip to the next.

use super::diagram;
use crate::report::render::{Style, styled::Styled};
use crate::support::view::{ArcView, paint::Role};

const MOST_WORDS: usize = 200;

/// One for each column. A wide character is followed by an empty one.
type Cells<'a> = Vec<(Role, &'a str)>;

fn cells(line: &Styled) -> Cells<'_> {
    let mut cells = Vec::new();
    for (role, text) in line.clusters() {
        cells.push((role, text));
        cells.extend((1..Styled::new(role, text).width()).map(|_| (role, "")));
    }
    cells
}

/// `None` if there are very many words, or one is too wide.
pub fn draw(view: &ArcView, words: &[Styled], style: Style) -> Option<Vec<Styled>> {
    let whole = diagram::draw(
        view,
        words.get(..).filter(|_| words.len() <= MOST_WORDS)?,
        Style { width: usize::MAX / 2, ..style },
    )?;
    let rows: Vec<Cells> = whole.iter().map(cells).collect();
    let (sentence, links) = rows.split_last()?;
    let is_between_words =
        |&column: &usize| sentence.get(column).is_none_or(|cell| cell.1 == " " && cell.0 != Role::Word);
    let is_label = |row: &Cells, column: usize| row.get(column).is_some_and(|cell| cell.0 == Role::Category);
    let spares_labels = |&column: &usize| !links.iter().any(|row| is_label(row, column) && is_label(row, column - 1));
    let length = sentence.iter().rposition(|cell| cell.1 != " ")? + 1;
    let (mut strips, mut start) = (Vec::new(), 0);
    while start < length {
        let cuts = (start + 1..=start + style.drawing_width()).rev().filter(is_between_words);
        let end = cuts.clone().find(spares_labels).or(cuts.clone().next())?;
        let strip = |row: &Cells| {
            row.iter().take(end).skip(start).fold(Styled::default(), |line, cell| line.with(cell.0, cell.1))
        };
        strips.push(rows.iter().map(|row| strip(row).trim_end()).skip_while(Styled::is_empty).collect::<Vec<_>>());
        start = end;
    }
    Some(strips.join(&Styled::default()))
}
