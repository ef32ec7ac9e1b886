//! Lists the files of `problems/` for `eliminant problems`, so that a new one needs no entry in the code.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=problems");
    let mut entries = Vec::new();
    for file in fs::read_dir("problems")? {
        let path = file?.path();
        if let Some(name) = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".poly")) {
            entries.push((name.to_owned(), fs::read_to_string(&path)?.replace("\r\n", "\n")));
        }
    }
    entries.sort();
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets it"));
    fs::write(folder.join("catalogue.rs"), format!("&{entries:?}"))
}
