//! The command as a user runs it, with Verilator, Icarus, Yosys, nextpnr and GTKWave's tools.
//! `scripts/test.sh` installs them; a missing one fails the tests that need it.

mod backends;
mod ber;
mod cases;
mod choose;
mod datasheet;
mod debugging;
mod endpoint_sim;
mod estimate;
mod generate;
mod link;
mod lost_data;
mod mode_hardware;
mod modes;
mod narrow_llrs;
mod overlap;
mod packets;
mod rare;
mod recordings;
mod refusals;
mod streams;
mod synthesis;
mod systematic;
mod tester;
mod waveform;

use serde_json::Value;
use std::{
    fs,
    path::PathBuf,
    process::{Command, Output},
};

/// An empty folder to work in. Its name has a space, as users' folders do.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::Builder::new().prefix("polar stair").tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// `polarstair` with these words as arguments. A word `a.b=c` stands for `--set=a.b=c`.
    fn command(&self, words: &str) -> Command {
        let argument = |word: &str| {
            if word.contains('=') && !word.starts_with('-') { format!("--set={word}") } else { word.into() }
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_polarstair"));
        command.current_dir(&self.0).args(words.split_whitespace().map(argument));
        command
    }

    fn run(&self, words: &str) -> String {
        succeeded(words, self.command(words).output().unwrap())
    }

    fn json(&self, words: &str) -> Value {
        self.run(&format!("{words} --json")).parse().unwrap()
    }

    /// What a run that must succeed says on standard error.
    fn warnings(&self, words: &str) -> String {
        self.fails(0, words)
    }

    /// The message of a run that must end with `status`.
    fn fails(&self, status: i32, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(status), "{words}: {message}");
        message
    }

    /// Runs a shell line, in which `$POLARSTAIR` is the command.
    fn shell(&self, line: &str) -> String {
        let mut command = Command::new("bash");
        command
            .args(["-o", "pipefail", "-ec", line])
            .current_dir(&self.0)
            .env("POLARSTAIR", env!("CARGO_BIN_EXE_polarstair"));
        succeeded(line, command.output().unwrap())
    }
}

fn succeeded(what: &str, Output { status, stdout, stderr }: Output) -> String {
    let stdout = String::from_utf8_lossy(&stdout).into_owned();
    assert!(status.success(), "{what}\n{stdout}{}", String::from_utf8_lossy(&stderr));
    stdout
}

#[track_caller]
fn assert_says(text: &str, expected: &str) {
    assert!(text.contains(expected), "expected `{expected}` in:\n{text}");
}
