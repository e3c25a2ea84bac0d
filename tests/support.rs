use bilex::Session;
use serde_json::Value;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BILEX: &str = env!("CARGO_BIN_EXE_bilex");
pub const LEFT_TO_RIGHT: [&str; 4] = ["earley", "left-corner", "glr", "earley-table"];

pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: &str, ending: &str) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(in_checkout(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.extension().is_some_and(|own| own == ending)).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
}

/// A session whose failures name all the lines that led to them.
pub struct Bench {
    session: Session,
    pub lines: String,
}

impl Bench {
    pub fn new(lines: &str) -> Bench {
        let mut bench = Bench { session: Session::new(), lines: String::new() };
        lines.lines().for_each(|line| drop(bench.text(line)));
        bench
    }

    pub fn attempt(&mut self, line: &str) -> Result<bilex::Report, bilex::Error> {
        if !line.starts_with(":parse") && !line.starts_with(":best") && !line.starts_with(":trees") && line.len() < 500
        {
            self.lines += &format!("{line}\n");
        }
        self.session.run(line)
    }

    fn report(&mut self, line: &str) -> bilex::Report {
        self.attempt(line).unwrap_or_else(|error| panic!("{}{line}\n{error}", self.lines))
    }

    pub fn text(&mut self, line: &str) -> String {
        self.report(line).to_string()
    }

    pub fn json(&mut self, line: &str) -> Value {
        serde_json::from_str(&self.report(line).json()).unwrap()
    }

    pub fn parse(&mut self, sentence: &str) -> Value {
        self.json(&format!(":parse {sentence}"))
    }

    pub fn accepts(&mut self, sentence: &str) -> bool {
        self.json(&format!(":best {sentence}"))["accepted"] == true
    }

    pub fn listing(&mut self) -> Vec<String> {
        texts(&self.json(":show --all")["statements"])
    }

    #[track_caller]
    pub fn says(&mut self, line: &str, part: &str) {
        assert_has(&self.text(line), part);
    }

    #[track_caller]
    pub fn refuses(&mut self, line: &str, kind: &str, part: &str) {
        let error = self.attempt(line).expect_err(line);
        assert_eq!(error.kind(), kind, "{error}");
        assert_has(&error.to_string(), part);
    }
}

/// Line breaks and padding do not count.
#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(squeezed(text).contains(&squeezed(part)), "{part:?} is not in:\n{text}");
}

pub fn texts(list: &Value) -> Vec<String> {
    list.as_array().unwrap().iter().map(|text| text.as_str().unwrap().to_owned()).collect()
}

pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-6 * a.abs().max(b.abs()).max(1e-3)
}

/// Every string of a, b and c up to a length, the empty one first.
pub fn strings(longest: usize) -> Vec<Vec<&'static str>> {
    let mut all = vec![Vec::new()];
    for at in 0.. {
        if all[at].len() == longest {
            break;
        }
        all.extend(["a", "b", "c"].map(|word| [&all[at][..], &[word]].concat()));
    }
    all
}

/// A scratch folder to run the program in.
pub struct Folder(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    /// Standard output and error together.
    pub text: String,
}

impl Ran {
    #[track_caller]
    pub fn expect(self, status: i32, part: &str) -> String {
        assert_eq!(self.status, status, "{}", self.text);
        assert_has(&self.text, part);
        self.text
    }
}

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    /// With the toy grammar, treebank and sentences that help and the manual speak of.
    pub fn with_toys() -> Folder {
        let folder = Folder::new();
        for name in ["toy.conllu", "toy.ptb", "toy.txt"] {
            std::fs::copy(in_checkout("grammars").join(name), folder.path(name)).unwrap();
        }
        std::fs::copy(in_checkout("grammars/telescope.bilex"), folder.path("toy.bilex")).unwrap();
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name).display().to_string()
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let (mut command, path) = (Command::new(program), std::env::var_os("PATH").unwrap_or_default());
        let folders = Path::new(BILEX).parent().map(Path::to_owned).into_iter().chain(std::env::split_paths(&path));
        command.current_dir(&self.0).env("PATH", std::env::join_paths(folders).unwrap());
        command.env("XDG_STATE_HOME", self.path("state")).env("LC_ALL", "C.UTF-8");
        ["NO_COLOR", "CLICOLOR_FORCE", "VISUAL"].iter().for_each(|name| _ = command.env_remove(name));
        command
    }

    fn finish(&self, mut command: Command, input: &[u8]) -> Ran {
        let ((mut reader, writer), mut output) = (std::io::pipe().unwrap(), Vec::new());
        let input = Stdio::from(std::fs::File::open(self.write(".input", input)).unwrap());
        let mut child = command.stdin(input).stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        drop(command);
        reader.read_to_end(&mut output).unwrap();
        Ran { status: child.wait().unwrap().code().unwrap_or(-1), text: String::from_utf8(output).unwrap() }
    }

    pub fn bilex(&self, arguments: &str, input: impl AsRef<[u8]>) -> Ran {
        let mut command = self.command(BILEX);
        command.args(arguments.split_whitespace());
        self.finish(command, input.as_ref())
    }

    pub fn shell(&self, script: &str, input: &str) -> Ran {
        let mut command = self.command("sh");
        command.args(["-c", script]);
        self.finish(command, input.as_bytes())
    }
}
