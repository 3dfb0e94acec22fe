//! Runs the `rpqc` binary in a folder of its own, and finds what only some machines have.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io, thread};
use tempfile::TempDir;

pub const RPQC: &str = env!("CARGO_BIN_EXE_rpqc");
pub const REPOSITORY: &str = env!("CARGO_MANIFEST_DIR");

/// A temporary folder to run commands in.
pub struct Sandbox(TempDir);

/// How a command ended. The status is -1 if a signal ended it.
#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file, and any folders that it lies in.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Any program, set to run here without colour and with this build of `rpqc` first on its path.
    pub fn command(&self, program: &str) -> Command {
        let inherited = env::var_os("PATH").unwrap_or_default();
        let folders = Path::new(RPQC).parent().map(Path::to_owned).into_iter().chain(env::split_paths(&inherited));
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("PATH", env::join_paths(folders).unwrap());
        command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR").env_remove("COLUMNS");
        command
    }

    pub fn rpqc(&self, arguments: &[&str]) -> Finished {
        self.rpqc_with_input(arguments, b"")
    }

    pub fn rpqc_with_input(&self, arguments: &[&str], input: &[u8]) -> Finished {
        finish(self.command(RPQC).args(arguments), input)
    }

    /// Runs a line of `sh`, in which `rpqc` is this build.
    pub fn shell(&self, line: &str) -> Finished {
        finish(self.command("sh").args(["-c", line]), b"")
    }
}

/// Runs a command to its end, with `input` as its standard input.
pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = thread::scope(|scope| {
        // The command may end without reading it all.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Finished { status: output.status.code().unwrap_or(-1), stdout, stderr }
}

impl Finished {
    /// The standard output of a command that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    /// The standard error of a command that must have ended with this status.
    #[track_caller]
    pub fn failure(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self.stderr
    }
}

/// Returns `present`. If it is false, says that the test is skipped, or fails if `RPQC_REQUIRE` lists the name.
#[track_caller]
pub fn available(name: &str, present: bool) -> bool {
    if !present {
        let required = env::var("RPQC_REQUIRE").unwrap_or_default();
        assert!(
            !required.split(',').any(|listed| listed.trim() == name),
            "RPQC_REQUIRE lists {name}, which is missing"
        );
        // The test harness captures `eprintln!`, but not this.
        let message = format!("SKIPPED {}: it needs {name}\n", thread::current().name().unwrap_or("a test"));
        io::stderr().write_all(message.as_bytes()).unwrap();
    }
    present
}

/// Whether a program is on the path; if not, the test is skipped as by [`available`].
#[track_caller]
pub fn installed(program: &str) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    available(program, env::split_paths(&path).any(|folder| folder.join(program).is_file()))
}

/// A file or folder under `$RPQC_SHARED`, by default `../shared`; without it, the test is skipped as by [`available`].
#[track_caller]
pub fn shared(name: &str) -> Option<PathBuf> {
    let path = Path::new(REPOSITORY).join(env::var_os("RPQC_SHARED").unwrap_or("../shared".into())).join(name);
    available("shared", path.exists()).then_some(path)
}
