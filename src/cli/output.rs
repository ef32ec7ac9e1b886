//! Results to standard output; warnings and progress to standard error.

use std::fmt::Display;
use std::io::Write;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish};

use super::Common;
use crate::{Error, Result};

/// Writes `text` and a line end. A reader that has closed the pipe has all it wanted.
pub(super) fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout().lock(), "{}", text.trim_end()) {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::input(format!("cannot write the result: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Prints a result in the form that the user asked for.
pub(super) fn result(common: &Common, json: &serde_json::Value, text: impl FnOnce() -> String) -> Result<()> {
    print(&if common.json { json.to_string() } else { text() })
}

/// Writes a labelled line to standard error.
pub(super) fn note(label: &str, message: &dyn Display) {
    // With its stream closed there is nowhere left to report to.
    let _ = writeln!(std::io::stderr(), "{label}: {message}");
}

pub(super) fn warn(message: impl Display) {
    note("warning", &message);
}

/// A status line that shows only on a terminal and clears itself when dropped.
pub(super) fn progress() -> ProgressBar {
    let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(120));
    }
    bar
}

/// Runs `work`, which tells a status line what it is doing.
pub(super) fn with_progress<T>(work: impl FnOnce(&mut dyn FnMut(&str)) -> T) -> T {
    let bar = progress();
    work(&mut |state| bar.set_message(state.to_owned()))
}
