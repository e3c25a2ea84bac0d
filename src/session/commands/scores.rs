//! `:scores`.

use super::{Arguments, Command, Effect, Report, Session, Takes, split};
use crate::language::syntax::text;
use crate::parse::forest::Keep;
use crate::report::Notice;
use crate::report::answers::parsing::scores::Decoded;
use crate::session::last::Sentence;
use crate::session::scores::{Given, Manner, Scored};
use crate::session::views::sentence;
use crate::support::error::{Error, Result};
use crate::support::wording;

pub static COMMANDS: &[Command] = &[Command {
    usage: ":scores MATRIX [SENTENCE] | off",
    summary: "parse with arc scores from outside",
    details: "MATRIX is a file of JSON, TSV or CSV, or is JSON itself. It has a row for the root and then each head, and a column for each dependent, and holds natural logs. The flags are --weights for plain factors, --transposed, --multi-root, --best and --marginals. The scores stay with the sentence, so `:scores --marginals` can follow. `:help scores` has more.",
    example: ":scores [[0,1],[0,0],[2,0]] dogs bark",
    effect: Effect::Looks,
    takes: Takes::File,
    run: scores,
}];

const FLAGS: [&str; 5] = ["--weights", "--transposed", "--multi-root", "--best", "--marginals"];

/// Takes the flags off both ends of a text. Any other word that looks like one is refused at the front.
fn take_flags<'a>(arguments: &mut Arguments<'a>, flags: &mut Vec<&'a str>) -> Result<()> {
    while let Some((rest, last)) = arguments.text.rsplit_once(char::is_whitespace).filter(|own| FLAGS.contains(&own.1))
    {
        flags.push(last);
        arguments.text = rest.trim_end();
    }
    while arguments.text.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic)) {
        let (flag, rest) = split(arguments.text);
        if !FLAGS.contains(&flag) {
            let all = format!("its flags are {}", wording::listed(FLAGS, usize::MAX));
            return Err(arguments
                .misuse(format!(":scores has no flag {flag}"))
                .hint(wording::did_you_mean(flag, FLAGS, &all)));
        }
        flags.push(flag);
        arguments.text = rest;
    }
    Ok(())
}

fn scores(session: &mut Session, mut arguments: Arguments) -> Result<Report> {
    if arguments.text == "off" {
        let Some(scored) = session.last.scored.take() else {
            return Ok(Report::new(&Notice::new("no sentence has arc scores")));
        };
        session.last.outdate();
        return Ok(Report::new(&Notice::new(format!(
            "dropped the scores of \"{}\"",
            wording::shortened(&scored.text, 50)
        ))));
    }
    let mut flags = Vec::new();
    take_flags(&mut arguments, &mut flags)?;
    let inline = Some(arguments.text).filter(|text| text.starts_with(['[', '{']));
    let path = if inline.is_none() { arguments.next_path() } else { None };
    if let Some(json) = inline {
        arguments.text = Given::after(json);
    }
    // The flags that say how to read a matrix may come after it.
    take_flags(&mut arguments, &mut flags)?;
    let has = |flag| flags.contains(&flag);
    let manner =
        Manner { is_plain: has("--weights"), is_transposed: has("--transposed"), is_multi_root: has("--multi-root") };
    if has("--best") && has("--marginals") {
        return Err(Error::usage("--best does not sum, so it does not go with --marginals").hint("leave out --best"));
    }
    let keep = if has("--best") { Keep::Best } else { Keep::All };
    let given = if let Some(json) = inline {
        Given::leading(json, manner)?.0
    } else if let Some(path) = path {
        let text = session.files.read(&path, &session.settings.limits)?;
        Given::of_file(&path.to_string_lossy(), &text, manner)?
    } else {
        let is_about_matrix = manner.is_plain || manner.is_transposed || manner.is_multi_root;
        let held = session.last.scored.as_ref().filter(|_| !is_about_matrix).map(|scored| scored.text.clone());
        return decode(
            session,
            held.ok_or_else(|| arguments.misuse("a matrix of scores is missing"))?,
            keep,
            has("--marginals"),
        );
    };
    let scored = Scored::new(given, &text::normalise(arguments.text), &session.prepared(), session.tokeniser())?;
    let text = scored.text.clone();
    let before = (session.last.scored.replace(scored), session.last.sentence.clone());
    let answer = decode(session, text, keep, has("--marginals"));
    if answer.is_err() {
        (session.last.scored, session.last.sentence) = before;
        session.last.parsed = None;
    }
    answer
}

fn decode(session: &mut Session, text: String, keep: Keep, wants_marginals: bool) -> Result<Report> {
    let tokens = session.scored(&text).map(|scored| scored.typed.clone()).unwrap_or_default();
    let outcome = sentence::parse(session, Sentence { text, category: None }, keep)?;
    let marginals = wants_marginals.then(|| session.parsed(Keep::All)?.parses.arc_marginals()).transpose()?;
    Ok(Report::new(&Decoded { outcome, trees: None, marginals, tokens }))
}
