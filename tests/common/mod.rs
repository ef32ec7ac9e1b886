//! What the integration tests share: running the program and finding data.

use std::path::{Path, PathBuf};

/// How a run of the program ended.
#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| panic!("{cause}: {self:?}"))
    }
}

/// Runs the program in the project's folder.
pub fn eliminant(arguments: &[&str]) -> Run {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_eliminant"))
        .args(arguments)
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// A path in the public data sets, which lie beside the project. Tests that call this are `#[ignore]`, and
/// in a module `shared_data`, which is how `.ci/run` leaves them out when there are no data.
pub fn shared(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(path)
}

/// Writes a file into a scratch folder and returns its path.
pub fn write(folder: &tempfile::TempDir, name: &str, contents: impl AsRef<[u8]>) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    path.to_str().unwrap().to_owned()
}

/// What Singular prints for a script.
pub fn singular(script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let file = write(&folder, "script.sing", format!("{script}quit;\n"));
    String::from_utf8(std::process::Command::new("Singular").args(["-q", &file]).output().unwrap().stdout)
        .unwrap()
}
