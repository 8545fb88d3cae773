//! Runs the program as a user would.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use dormouse_core::Progress;
use dormouse_simulate::Simulation;

/// A file of the public data sets.
pub(crate) fn data(path: &str) -> PathBuf {
    let folder = std::env::var_os("DORMOUSE_DATA").expect("DORMOUSE_DATA is set");
    std::path::absolute(folder).expect("a folder").join(path)
}

/// A folder of its own to run the program in.
pub(crate) struct Bench {
    folder: tempfile::TempDir,
    program: PathBuf,
}

impl Bench {
    pub(crate) fn new() -> Self {
        // Under Wine, it is the installed one.
        Self::of_program(
            std::env::var_os("DORMOUSE_PROGRAM").unwrap_or(env!("CARGO_BIN_EXE_dormouse").into()).into(),
        )
    }

    pub(crate) fn of_program(program: PathBuf) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), program }
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Ten simulated minutes.
    pub(crate) fn simulate(&self, name: &str) {
        let mouse = Simulation::new(1.0 / 6.0, 1).run().unwrap();
        dormouse_formats::write_edf(&self.path(name), mouse.recording(), &Progress::default()).unwrap();
    }

    pub(crate) fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Output {
        let mut command = Command::new(&self.program);
        command
            .args(arguments)
            .current_dir(self.folder.path())
            .env("DORMOUSE_HOME", self.path("home"))
            .output()
            .unwrap()
    }

    /// Stdout and stderr of a run that must succeed.
    pub(crate) fn succeed(&self, arguments: &[&str]) -> (String, String) {
        let output = self.run(arguments);
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(output.status.success(), "{arguments:?}: {stderr}");
        (stdout, stderr)
    }

    /// Stderr of a run that must end with status 1.
    pub(crate) fn fail(&self, arguments: &[&str]) -> String {
        let output = self.run(arguments);
        assert_eq!(output.status.code(), Some(1), "{arguments:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    pub(crate) fn json(&self, arguments: &[&str]) -> serde_json::Value {
        serde_json::from_str(&self.succeed(&[arguments, &["--json"]].concat()).0).unwrap()
    }

    /// A column of a CSV without quotes.
    pub(crate) fn column(&self, file: &str, name: &str) -> Vec<String> {
        let text = fs::read_to_string(self.path(file)).unwrap();
        let mut rows = text.lines().map(|line| line.split(',').collect::<Vec<&str>>());
        let column = rows.next().unwrap().iter().position(|heading| *heading == name).unwrap();
        rows.map(|row| row[column].to_owned()).collect()
    }
}
