//! Running and timing programs.

use serde_json::Value;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::LazyLock;
use std::time::Instant;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The program that is measured: this build, or another that `BILEX` names.
pub fn bilex() -> &'static str {
    static PATH: LazyLock<String> =
        LazyLock::new(|| given("BILEX").unwrap_or_else(|_| env!("CARGO_BIN_EXE_bilex").to_owned()));
    &PATH
}

pub fn row(work: &str, measured: String) {
    println!("| {work} | {measured} |");
}

/// A path that an environment variable gives, which may be relative to the checkout.
pub fn given(variable: &str) -> Outcome<String> {
    let path = std::env::var(variable).map_err(|_| format!("{variable} is not set"))?;
    Ok(in_checkout(&path))
}

pub fn in_checkout(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into_owned()
}

pub fn data(name: &str) -> Outcome<String> {
    Ok(format!("{}/{name}", given("BILEX_DATA")?))
}

/// The sentences of a suite of `count : sentence` lines, with whether each has a parse.
pub fn suite(grammar: &str) -> Outcome<Vec<(String, bool)>> {
    suite_at(&data(&format!("{grammar}_sentences.txt"))?)
}

pub fn suite_at(path: &str) -> Outcome<Vec<(String, bool)>> {
    let bytes = std::fs::read(path)?;
    let test = |line: &str| {
        let (count, sentence) = line.split_once(':')?;
        Some((sentence.trim().to_owned(), count.trim().parse::<u64>().ok()? > 0))
    };
    Ok(String::from_utf8_lossy(&bytes).lines().filter_map(test).collect())
}

pub fn time(seconds: f64) -> String {
    match seconds * 1e3 {
        millis if millis < 1.0 => format!("{millis:.2} ms"),
        millis if millis < 20.0 => format!("{millis:.1} ms"),
        millis if millis < 1000.0 => format!("{millis:.0} ms"),
        _ => format!("{seconds:.2} s"),
    }
}

pub fn percentile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * share).ceil() as usize]
}

/// The least of several measurements, since other work on the machine can only add to one.
pub fn least(runs: usize, mut measure: impl FnMut() -> Outcome<f64>) -> Outcome<f64> {
    (0..runs).try_fold(f64::INFINITY, |least, _| Ok(least.min(measure()?)))
}

/// The same for two things measured in turn, so that both meet the same conditions.
pub fn in_turn(
    runs: usize,
    mut first: impl FnMut() -> Outcome<f64>,
    mut second: impl FnMut() -> Outcome<f64>,
) -> Outcome<(f64, f64)> {
    (0..runs).try_fold((f64::INFINITY, f64::INFINITY), |least, _| Ok((least.0.min(first()?), least.1.min(second()?))))
}

/// The seconds that a program takes from start to exit, and what it prints.
pub fn run(program: &str, arguments: &[&str], input: Option<&str>) -> Outcome<(f64, String)> {
    let input = input.map(std::fs::File::open).transpose()?.map_or(Stdio::null(), Stdio::from);
    let started = Instant::now();
    let output =
        Command::new(program).args(arguments).stdin(input).output().map_err(|why| format!("{program}: {why}"))?;
    let seconds = started.elapsed().as_secs_f64();
    match output.status.success() {
        true => Ok((seconds, String::from_utf8_lossy(&output.stdout).into_owned())),
        false => {
            Err(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr).replace('\n', " ")).into())
        }
    }
}

pub fn number(value: &Value) -> Outcome<f64> {
    Ok(value.as_f64().ok_or_else(|| format!("{value} is no number"))?)
}

/// A running `bilex --json`.
pub struct Workbench {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Workbench {
    pub fn new() -> Outcome<Workbench> {
        let mut child =
            Command::new(bilex()).args(["--json", "--force"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = child.stdin.take().zip(child.stdout.take()).ok_or("no pipes")?;
        Ok(Workbench { child, input, output: BufReader::new(output) })
    }

    pub fn loading(path: &str) -> Outcome<Workbench> {
        let mut workbench = Workbench::new()?;
        workbench.ask(&format!(":load {path}")).map(|_| workbench)
    }

    pub fn with(grammar: &str) -> Outcome<Workbench> {
        std::fs::write("grammar.bilex", grammar)?;
        Workbench::loading("grammar.bilex")
    }

    /// The seconds until the answer has arrived, and the answer.
    pub fn timed(&mut self, line: &str) -> Outcome<(f64, Value)> {
        let (started, mut answer) = (Instant::now(), String::new());
        self.input.write_all(format!("{line}\n").as_bytes())?;
        self.output.read_line(&mut answer)?;
        let (seconds, answer) = (started.elapsed().as_secs_f64(), serde_json::from_str::<Value>(&answer)?);
        if answer["ok"] == true { Ok((seconds, answer)) } else { Err(answer["error"].to_string().into()) }
    }

    pub fn ask(&mut self, line: &str) -> Outcome<Value> {
        Ok(self.timed(line)?.1)
    }

    /// The least `stats.seconds` of several runs of a parsing command.
    pub fn parsing_time(&mut self, runs: usize, line: &str) -> Outcome<f64> {
        least(runs, || {
            let answer = self.ask(line)?;
            if answer["accepted"] == true { number(&answer["stats"]["seconds"]) } else { Err("no parse".into()) }
        })
    }

    pub fn peak_megabytes(&self) -> Outcome<f64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).ok_or("no peak memory")?;
        Ok(peak.trim_end_matches("kB").trim().parse::<f64>()? / 1024.0)
    }
}

impl Drop for Workbench {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// `w0 w1 ...`
pub fn words(count: usize) -> String {
    (0..count).map(|word| format!("w{word}")).collect::<Vec<_>>().join(" ")
}

/// Any of the words may depend on any other.
pub fn free_grammar(count: usize) -> String {
    format!("%class all = {}\n_: _ [0.5]* ^ _ [0.5]*\n", words(count))
}

/// Bilexical rules with class defaults, and exceptions for pairs of words.
pub fn lexicalised_grammar(vocabulary: usize, exceptions: usize) -> String {
    let mut text = "S -> NP ^VP\nVP -> ^V NP [0.01] | ^VP PP [0.3] | V [0.3]\nPP -> ^P NP\n".to_owned();
    text += "NP -> D ^N [0.6] | ^NP PP [0.2] | N [0.2]\nD -> 'the'\nP -> 'in' [0.5] | 'with' [0.5]\n";
    let (half, mut random) = (vocabulary / 2, fastrand::Rng::with_seed(1));
    text += &format!("N -> @noun [{0}]\nV -> @verb [{0}]\n", 1.0 / half as f64);
    text.extend((0..half).map(|word| format!("%class noun = n{word}\n%class verb = v{word}\n")));
    for exception in 0..exceptions {
        let (verb, noun, weight) = (exception % half, random.usize(..half), random.u8(1..10));
        text += &match exception / half % 2 {
            0 => format!("VP[v{verb}] -> ^V NP[n{noun}] [0.{weight}]\n"),
            _ => format!("S[v{verb}] -> NP[n{noun}] ^VP [0.{weight}]\n"),
        };
    }
    text
}
