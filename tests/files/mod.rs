//! What all commands share in reading and writing files.

#[cfg(unix)]
mod outputs;
mod tables;
