//! The `eliminant` program.

fn main() -> std::process::ExitCode {
    eliminant::cli::run(std::env::args_os()).into()
}
