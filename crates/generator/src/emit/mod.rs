//! A plan as source code: one file that needs nothing of Eliminant.

mod build;
mod c;
mod expression;
mod header;
mod polynomials;
mod python;
mod rust;
mod tables;

pub use build::{build, build_with};
pub use c::c;
pub use python::python;
#[doc(hidden)]
pub use rust::built_in;
pub use rust::rust;

use crate::plan::LONGEST_COMPILED;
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
