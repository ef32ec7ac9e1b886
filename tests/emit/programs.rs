//! Emitted solvers as programs that solve a list of instances. `CC`, `CXX` and `PYTHON` name the tools.
#![allow(dead_code)] // The tests and the benchmark each use their own part.

use std::process::Command;

use eliminant::emit;
use eliminant::plan::Plan;

pub const WARNINGS: [&str; 4] = ["-Wall", "-Wextra", "-pedantic", "-Werror"];

pub fn tool(variable: &str, default: &str) -> Command {
    Command::new(std::env::var(variable).unwrap_or(default.into()))
}

/// A scratch folder with a plan in each language, and the drivers.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn new(plan: &Plan, instances: &[Vec<f64>]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("emitted.h", emit::c(plan, "emitted", "test"));
        folder.write("emitted.py", emit::python(plan, "test"));
        folder.write("emitted.rs", emit::rust(plan, "test"));
        folder.write("driver.c", include_str!("drivers/driver.c"));
        folder.write("driver.py", include_str!("drivers/driver.py"));
        folder.write("driver.rs", include_str!("drivers/driver.rs"));
        folder.write(
            "instances",
            instances.concat().into_iter().flat_map(f64::to_ne_bytes).collect::<Vec<_>>(),
        );
        folder
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), contents).unwrap();
    }

    /// The output of a command that must succeed without a complaint.
    pub fn run(&self, command: &mut Command) -> String {
        let output = command
            .current_dir(self.0.path())
            .output()
            .unwrap_or_else(|cause| panic!("{command:?}: {cause}"));
        let complaint = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaint.is_empty(), "{command:?}: {complaint}");
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn program(&self, name: &str) -> Command {
        Command::new(self.0.path().join(name))
    }

    /// Builds the program `c`.
    pub fn build_c(&self, flags: &[&str]) {
        self.run(
            tool("CC", "cc").arg("-std=c99").args(WARNINGS).args(flags).args(["driver.c", "-lm", "-o", "c"]),
        );
    }

    /// Builds the program `rust`.
    pub fn build_rust(&self, flags: &[&str]) {
        self.run(Command::new("rustc").args(flags).args(["--edition=2024", "driver.rs", "-o", "rust"]));
    }
}
