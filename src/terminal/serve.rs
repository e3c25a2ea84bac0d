//! `--serve`: a session for another program, such as the Python package.
//!
//! Each request gets one line of JSON. A thread of its own reads them, so that it can interrupt the one being run.

use std::io::{self, BufRead};
use std::sync::mpsc;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::console::{Console, json_line};
use crate::report::render::{self, Style, picture};
use crate::session::{Audience, Session};
use crate::support::error::{Error, Result};
use crate::support::view::Block;

#[derive(Deserialize)]
#[serde(untagged)]
enum Request {
    Run {
        line: String,
        /// Whether the answer is wanted as a person reads it, too.
        #[serde(default)]
        display: bool,
    },
    Interrupt {
        interrupt: bool,
    },
}

/// A stretch of an answer. A tree or some arcs have a picture as well.
#[derive(Serialize)]
struct Part {
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    svg: Option<String>,
}

pub fn run(session: &mut Session, console: &Console) -> Result<()> {
    let (sender, requests) = mpsc::channel();
    let scope = session.scope.clone();
    std::thread::spawn(move || {
        for text in io::stdin().lock().split(b'\n').map_while(io::Result::ok) {
            match serde_json::from_slice(&text) {
                Ok(Request::Interrupt { interrupt: true }) => scope.cancel(),
                Ok(Request::Run { line, display }) => {
                    scope.clear();
                    _ = sender.send(Some((line, display)));
                }
                _ => _ = sender.send(None),
            }
        }
    });
    for request in requests {
        let misread = || Error::usage("this is no request").hint(r#"send {"line": ":help"} or {"interrupt": true}"#);
        let display = request.as_ref().is_some_and(|request| request.1);
        session.audience = if display { Audience::Script } else { Audience::Json };
        let outcome = request.ok_or_else(misread).and_then(|(line, _)| session.run(&line));
        let mut answer = json_line(&outcome);
        if display && let Ok(mut fields) = serde_json::from_str::<Map<String, Value>>(&answer) {
            let style = Style {
                unicode: !session.settings.ascii.unwrap_or(false),
                colour: false,
                ..console.style(&session.settings)
            };
            let blocks = outcome.map_or_else(|error| error.blocks(), |report| report.page.blocks);
            fields.insert("display".to_owned(), serde_json::to_value(parts(&blocks, style)).unwrap_or_default());
            answer = Value::Object(fields).to_string() + "\n";
        }
        console.write(&answer);
        if session.has_quit {
            break;
        }
    }
    Ok(())
}

fn parts(blocks: &[Block], style: Style) -> Vec<Part> {
    let is_picture = |block: &Block| matches!(block, Block::Tree(..) | Block::Arcs(_));
    let part = |run: &[Block]| Part {
        text: render::text(run, style),
        svg: match run {
            [Block::Tree(tree, _)] => Some(picture::tree_svg(tree)),
            [Block::Arcs(arcs)] => Some(picture::arcs_svg(arcs)),
            _ => None,
        },
    };
    blocks.chunk_by(|a, b| !is_picture(a) && !is_picture(b)).map(part).collect()
}
