//! A plan as source code: one file that needs nothing of Eliminant.

mod build;
mod c;
mod c_lanes;
mod c_syntax;
mod header;
mod printer;
mod python;
mod rust;
mod rust_syntax;

pub use build::{build, build_with};
pub use c::c;
pub use python::python;
pub use rust::rust;
#[doc(hidden)]
pub use rust::{built_in, routines};

/// The most numbers, of 8 bytes each, that a solver keeps on the stack. A larger one uses the heap.
const STACK_NUMBERS: usize = 32_768;

/// An included file as it was written. A checkout on Windows may have given it CRLF line ends.
fn with_lf(included: &str) -> String {
    included.replace("\r\n", "\n")
}

/// Items separated by commas, in indented lines of bounded length.
fn wrapped(items: impl IntoIterator<Item = String>, indent: &str) -> String {
    const WIDTH: usize = 110;
    let (mut text, mut used) = (String::new(), WIDTH);
    for item in items {
        if used + item.len() + 2 > WIDTH {
            text += &format!("\n{indent}");
            used = indent.len();
        } else {
            text.push(' ');
        }
        used += item.len() + 2;
        text += &format!("{item},");
    }
    text
}
