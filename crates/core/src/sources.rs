//! The kernels as text, for emitted Rust to embed.

macro_rules! kernels {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("kernel/", $name, ".rs")))),*] };
}

/// The name and the source of each module of [`kernel`](crate::kernel).
pub const KERNELS: [(&str, &str); 21] = kernels!(
    "careful",
    "characteristic",
    "eliminate",
    "fast",
    "francis",
    "lane",
    "layout",
    "number",
    "pencil",
    "polish",
    "program",
    "qz",
    "real",
    "recover",
    "roots",
    "select",
    "spectrum",
    "sturm",
    "unfused",
    "verdict",
    "x86"
);
