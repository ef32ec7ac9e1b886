//! The emitted Rust solvers of the catalogue, from one `eliminant` program or from two side by side.
//!
//! ```text
//! cargo bench --profile dev --bench emitted_catalogue -- OLD_PROGRAM [--against NEW_PROGRAM] [NAME…]
//! ```
//!
//! Each solver is generated as `tests/catalogue/expected.csv` says, and compiled by `rustc -C opt-level=3`. Both
//! programs' solvers run in turn on the same seeded instances of the scene. The tiers `count` and `large` are left
//! out. Misses are counted only where the scene gives a true root and the rows of the solver are its unknowns.
//!
//! The output is CSV, a line for each solver; then for two programs the old time over the new, and its geometric
//! mean. Solvers and measurements are kept in `target/emitted_catalogue`, or the folder that `CACHE` names, so a run
//! can be resumed, and a new program is compared without building the old side again.
//!
//! `emitted_catalogue_baseline.csv` is the output for a dev build of commit 7a36b29, the last with generic kernels.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Instant, UNIX_EPOCH};

use eliminant::problem::System;
use itertools::Itertools;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const HEADER: &str = "name,program,instances,generation_s,compilation_s,single_us,batch_us,\
                      single_missed,batch_missed,single_roots,batch_roots";
/// The columns of the four times in `HEADER`.
const TIMES: [usize; 4] = [3, 4, 5, 6];
/// The programs take turns this often, or until a problem has run for `SECONDS`.
const ROUNDS: usize = 3;
const SECONDS: f64 = 1.5;

/// A row of `expected.csv`.
struct Entry {
    name: String,
    instances: u64,
    options: [String; 3],
}

impl Entry {
    fn file(&self) -> String {
        format!("{ROOT}/problems/{}.poly", self.name)
    }
}

fn entries() -> Result<Vec<Entry>> {
    let table = fs::read_to_string(format!("{ROOT}/tests/catalogue/expected.csv"))?;
    let entry = |line: &str| {
        let (name, _, _, _, tier, effort, method, basis) = line.split(',').collect_tuple()?;
        let instances = [("quick", 2000), ("slow", 320)].iter().find(|known| known.0 == tier)?.1;
        let options =
            [format!("--effort={effort}"), format!("--method={method}"), format!("--basis={basis}")];
        Some(Entry { name: name.to_owned(), instances, options })
    };
    Ok(table.lines().filter_map(entry).collect())
}

fn run(command: &mut Command) -> Result<String> {
    let output = command.output()?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}

/// The text of `file`, which `make` gives the first time.
fn cached(file: &Path, make: impl FnOnce() -> Result<String>) -> Result<String> {
    if !file.exists() {
        fs::create_dir_all(file.parent().ok_or("a file needs a folder")?)?;
        fs::write(file, make()?)?;
    }
    Ok(fs::read_to_string(file)?)
}

/// A name that changes when the program is built again.
fn version(program: &Path) -> Result<String> {
    let built = fs::metadata(program)?.modified()?.duration_since(UNIX_EPOCH)?.as_secs();
    Ok(format!("{}-{built}", program.file_name().ok_or("a program needs a name")?.display()))
}

/// Writes the two files that the driver reads.
fn sample(entry: &Entry, folder: &Path) -> Result<String> {
    let text = fs::read_to_string(entry.file())?;
    let (system, has_outputs) = (System::parse(&text)?, text.lines().any(|line| line.starts_with("output ")));
    let (mut params, mut truths) = (Vec::new(), Vec::new());
    for seed in 0..entry.instances {
        let sample = system.sample(seed)?;
        params.extend(sample.params);
        truths.extend(sample.root.into_iter().flatten().filter(|_| !has_outputs));
    }
    for (name, numbers) in [("params", &params), ("truths", &truths)] {
        fs::write(folder.join(name), numbers.iter().flat_map(|x| x.to_ne_bytes()).collect_vec())?;
    }
    Ok((!truths.is_empty()).to_string())
}

/// Makes the driver in `folder`, and gives the seconds of generation and of compilation.
fn build(program: &Path, entry: &Entry, folder: &Path) -> Result<String> {
    let start = Instant::now();
    let solver = folder.join("solver.rs");
    run(Command::new(program).args(["generate", &entry.file(), "-o"]).arg(solver).args(&entry.options))?;
    let generation = start.elapsed().as_secs_f64();
    fs::copy(format!("{ROOT}/benches/drivers/catalogue.rs"), folder.join("main.rs"))?;
    run(Command::new("rustc").args(["--edition=2024", "-Copt-level=3", "main.rs"]).current_dir(folder))?;
    Ok(format!("{generation:.2},{:.2}", start.elapsed().as_secs_f64() - generation))
}

/// A line of CSV for each program.
fn measure(programs: &[PathBuf], entry: &Entry, cache: &Path) -> Result<String> {
    let data = cache.join("instances").join(&entry.name);
    let has_truth = cached(&data.join("has_truth"), || sample(entry, &data))? == "true";
    let mut sides = Vec::new();
    for program in programs {
        let folder = cache.join(version(program)?).join(&entry.name);
        let seconds = cached(&folder.join("seconds"), || build(program, entry, &folder))?;
        sides.push((folder, seconds, [f64::INFINITY; 6]));
    }
    let start = Instant::now();
    for _ in (0..ROUNDS).take_while(|_| start.elapsed().as_secs_f64() < SECONDS) {
        for (folder, _, least) in &mut sides {
            let output =
                run(Command::new(folder.join("main")).args(["params", "truths"].map(|f| data.join(f))))?;
            for (least, number) in least.iter_mut().zip(output.split_whitespace()) {
                *least = least.min(number.parse()?);
            }
        }
    }
    let line = |((_, seconds, [single, batch, a, b, c, d]), side): (&(_, String, [f64; 6]), &str)| {
        let missed = if has_truth { format!("{a},{b}") } else { ",".to_owned() };
        format!(
            "{},{side},{},{seconds},{single:.3},{batch:.3},{missed},{c},{d}\n",
            entry.name, entry.instances
        )
    };
    Ok(sides.iter().zip(["old", "new"]).map(line).collect())
}

/// The old times over the new, if there are two lines.
fn ratios(lines: &str) -> Option<[f64; 4]> {
    let (old, new) = lines.lines().map(|line| line.split(',').collect_vec()).collect_tuple()?;
    Some(TIMES.map(|at| [&old, &new].map(|side| side[at].parse().unwrap_or(f64::NAN))).map(|[a, b]| a / b))
}

fn main() -> Result<()> {
    let mut names = std::env::args().skip(1).filter(|word| word != "--bench").collect_vec();
    if names.is_empty() {
        return Err("name an `eliminant` program".into());
    }
    let mut programs = vec![fs::canonicalize(names.remove(0))?];
    if let Some(at) = names.windows(2).position(|pair| pair[0] == "--against") {
        programs.push(fs::canonicalize(&names[at + 1])?);
        names.drain(at..at + 2);
    }
    let cache = std::env::var("CACHE").unwrap_or_else(|_| format!("{ROOT}/target/emitted_catalogue"));
    let cache = std::path::absolute(cache)?;
    let versions: Vec<String> = programs.iter().map(|program| version(program)).try_collect()?;
    let results = cache.join("results").join(versions.join("+"));

    println!("{HEADER}");
    let mut compared = Vec::new();
    for entry in entries()?.iter().filter(|entry| names.is_empty() || names.contains(&entry.name)) {
        match cached(&results.join(&entry.name), || measure(&programs, entry, &cache)) {
            Ok(lines) => {
                print!("{lines}");
                compared.extend(ratios(&lines).map(|ratios| (entry.name.clone(), ratios)));
            }
            Err(error) => eprintln!("{} is left out: {error}", entry.name),
        }
    }
    if !compared.is_empty() {
        let count = compared.len();
        let log_sum = |k: usize| compared.iter().map(|(_, ratios)| ratios[k].ln()).sum::<f64>();
        let mean = std::array::from_fn(|k| (log_sum(k) / count as f64).exp());
        compared.push((format!("geometric mean of {count}"), mean));
        println!("\nold over new,generation,compilation,single,batch");
        compared.iter().for_each(|(name, ratios)| println!("{name},{:.2}", ratios.iter().format(",")));
    }
    Ok(())
}
