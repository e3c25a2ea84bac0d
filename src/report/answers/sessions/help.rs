//! What a newcomer is told.

use serde::{Serialize, Serializer};

use crate::language::syntax::highlight;
use crate::report::{Answer, Page};
use crate::support::view::paint;
use crate::support::wording;

#[derive(Serialize)]
pub struct Greeting;

impl Answer for Greeting {
    fn write(&self, page: &mut Page) {
        page.line(format!("{} {}, a workbench for grammars", paint::heading("bilex"), env!("CARGO_PKG_VERSION")));
        let rule = highlight("S -> 'hello' S | 'world'");
        page.line(format!("Type a rule, such as {rule}, then a sentence: hello world"));
        let [example, help] = [":example telescope", ":help"].map(paint::command);
        page.line(format!("Or try {example}. {help} lists the commands, and Tab completes."));
    }
}

#[derive(Serialize)]
pub struct Usage {
    pub name: &'static str,
    pub usage: &'static str,
    pub summary: &'static str,
    pub example: &'static str,
}

#[derive(Serialize)]
pub struct Overview {
    /// In groups, each with its title. JSON has one list.
    #[serde(serialize_with = "ungrouped")]
    pub commands: Vec<(&'static str, Vec<Usage>)>,
    pub topics: Vec<&'static str>,
    /// Only the names, which fit on one screen.
    #[serde(skip)]
    pub is_brief: bool,
}

fn ungrouped<S: Serializer>(groups: &[(&str, Vec<Usage>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(groups.iter().flat_map(|(_, commands)| commands))
}

impl Answer for Overview {
    fn write(&self, page: &mut Page) {
        let mut rows = Vec::new();
        for (title, commands) in &self.commands {
            if self.is_brief {
                let names: Vec<String> = commands.iter().map(|command| paint::command(command.name)).collect();
                rows.push(vec![paint::heading(title), names.join(" ")]);
            } else {
                rows.push(vec![paint::heading(title)]);
                rows.extend(
                    commands.iter().map(|own| vec![format!("  {}", highlight(own.example)), own.summary.to_owned()]),
                );
            }
        }
        page.table(&[], rows);
        page.line("");
        page.line(format!("Any other line is a statement, such as {}, or a sentence.", highlight("S -> NP VP")));
        let topics = wording::listed(self.topics.iter().map(paint::heading), usize::MAX);
        let [one, all] = [":help why", ":help commands"].map(paint::command);
        page.line(format!(
            "{one} explains a command, and {all} gives a line on each. For statements, :help takes a topic: {topics}."
        ));
    }
}

#[derive(Serialize)]
pub struct CommandHelp {
    pub command: Usage,
    #[serde(skip)]
    pub details: &'static str,
}

impl Answer for CommandHelp {
    fn write(&self, page: &mut Page) {
        page.line(paint::command(self.command.usage));
        let (first, rest) = self.command.summary.split_at(1);
        page.line(format!("  {}{rest}. {}", first.to_uppercase(), self.details));
        page.statement("  Example: ", self.command.example);
    }
}

#[derive(Serialize)]
pub struct Topic {
    /// An indented line is one to type.
    #[serde(skip)]
    pub text: &'static str,
}

impl Answer for Topic {
    fn write(&self, page: &mut Page) {
        for line in self.text.lines() {
            match line.strip_prefix("  ") {
                Some(statement) => page.statement("  ", statement),
                None => page.line(line),
            }
        }
    }
}
