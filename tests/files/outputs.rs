//! No run loses a file.

use std::os::unix::fs::PermissionsExt;

use tempfile::TempDir;

use crate::common::Run;

const RELPOSE: &str = "eliminant relpose m.csv --camera 1100,1100,639.5,479.5";
const PEP: &str = "eliminant pep p.poly --data v.json";

/// A folder with inputs, and other names for some.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let script = "D=$PROJECT/examples/data; cp $D/matches.csv m.csv; cp $D/circle.poly p.poly; \
        cp $D/circle.json v.json; cp $D/opencv-left/tracks.csv t.csv; cp $D/scene/*.csv $D/springs/A?.mtx .; \
        ln -s m.csv soft.csv; ln m.csv hard.csv; ln -s . here; ln -s new.svg dangling.svg; \
        mkdir out model; ln -s ../v.json out/C0.mtx; echo 1 > model/images.txt; ln -s model/images.txt i.csv; \
        echo old > locked.svg; chmod 444 locked.svg";
    assert_eq!(shell(&folder, script).stderr, "");
    folder
}

fn shell(folder: &TempDir, script: &str) -> Run {
    let output = std::process::Command::new("sh")
        .args(["-c", &format!("eliminant() {{ \"$PROGRAM\" \"$@\"; }}; {script}")])
        .env("PROGRAM", env!("CARGO_BIN_EXE_eliminant"))
        .env("PROJECT", env!("CARGO_MANIFEST_DIR"))
        .current_dir(folder)
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

#[test]
fn a_run_that_would_lose_a_file_writes_nothing() {
    let folder = folder();
    let state = || shell(&folder, "find . -type f -exec cksum {} + | sort; find . | sort").stdout;
    let before = state();
    let (input, twice) = ("would replace an input", "would be one file");
    let calibrate = "eliminant calibrate t.csv --size 640x480 --opencv c.yml";
    for (command, cause) in [
        (format!("{RELPOSE} --mask m.csv"), input),
        (format!("{RELPOSE} --mask new.csv --svg out/../m.csv"), input),
        (format!("{RELPOSE} --mask soft.csv"), input),
        (format!("{RELPOSE} --mask hard.csv"), input),
        (format!("{RELPOSE} --mask here/m.csv"), input),
        (format!("{RELPOSE} --mask /dev/fd/3 3>> m.csv"), input),
        (format!("{RELPOSE} >> m.csv"), "redirected to this input"),
        (format!("{} --mask m.csv < m.csv", RELPOSE.replace("m.csv", "-")), input),
        (format!("{RELPOSE} --mask new.svg --svg here/new.svg"), twice),
        (format!("{RELPOSE} --mask new.svg --svg dangling.svg"), twice),
        (format!("{RELPOSE} --mask t.csv >> t.csv"), twice),
        (format!("{RELPOSE} --mask new.csv --svg locked.svg"), "read-only"),
        (format!("{RELPOSE} --mask new.csv --svg absent/new.svg"), "its folder does not exist"),
        (format!("{RELPOSE} --mask new.csv --svg out"), "is a directory"),
        (format!("{calibrate} --report t.csv"), input),
        (format!("{calibrate} --ros c.yml"), twice),
        (format!("{PEP} --svg v.json"), input),
        (format!("{PEP} -o out"), input),
        (format!("{PEP} -o fresh --svg fresh/A.mtx"), twice),
        (format!("{PEP} -o fresh --svg fresh"), twice),
        ("eliminant analyze p.poly --svg p.poly".into(), input),
        ("eliminant generate v.json -o v.json".into(), input),
        ("eliminant generate p.poly -o s.py -o ./s.py".into(), twice),
        ("eliminant polyeig A0.mtx A1.mtx --svg A1.mtx".into(), input),
        ("eliminant triangulate points.csv --cameras cameras.csv -o cameras.csv".into(), input),
        ("eliminant triangulate model -o i.csv".into(), input),
    ] {
        let run = shell(&folder, &command);
        assert!(run.status == 2 && run.stderr.contains(cause), "{command}: {run:?}");
        assert_eq!(state(), before, "{command}");
    }
}

#[test]
fn outputs_may_lie_beside_inputs_and_in_a_folder_that_the_run_makes() {
    let folder = folder();
    let run = shell(&folder, &format!("{PEP} -o . && {PEP} -o a/b --svg a/b/s.svg && ls C0.mtx a/b/s.svg"));
    assert_eq!(run.status, 0, "{run:?}");
}

#[test]
fn streams_are_written_to_where_they_stand() {
    let folder = folder();
    let problem = shell(&folder, "eliminant problems stitching").stdout;
    let write = "eliminant problems stitching -o";
    let reported = |name: &str| format!("first\n{problem}Wrote {name}.\nlast\n");
    let quiet = format!("first\n{problem}last\n");
    for (script, expected) in [
        (format!("{{ echo first; {write} /dev/stdout; echo last; }} > log"), reported("/dev/stdout")),
        (format!("{{ echo first; {write} /dev/stdout; echo last; }} | cat > log"), reported("/dev/stdout")),
        (format!("echo first > log; {write} /dev/fd/1 >> log; echo last >> log"), reported("/dev/fd/1")),
        (format!("ln -s /dev/stdout s; {{ echo first; {write} s; echo last; }} > log"), reported("s")),
        (format!("{{ echo first >&5; {write} /dev/fd/5; echo last >&5; }} 5> log"), quiet.clone()),
        (format!("mkfifo f; {write} f & {{ echo first; cat f; echo last; }} > log; wait; test -p f"), quiet),
    ] {
        assert_eq!(shell(&folder, &script).status, 0, "{script}");
        assert_eq!(std::fs::read_to_string(folder.path().join("log")).unwrap(), expected, "{script}");
    }
    assert_eq!(shell(&folder, &format!("{RELPOSE} --mask /dev/null --svg /dev/null")).status, 0);
}

#[test]
fn an_overwritten_file_keeps_its_mode_and_its_links() {
    let folder = folder();
    let file = folder.path().join("new.svg");
    for mode in [0o600, 0o755, 0o666] {
        let script = format!(
            "eliminant problems p3p -o dangling.svg && chmod {mode:o} new.svg && \
             eliminant problems stitching -o dangling.svg && test -L dangling.svg"
        );
        assert_eq!(shell(&folder, &script).status, 0);
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, mode);
        assert_eq!(std::fs::read_to_string(&file).unwrap(), include_str!("../../problems/stitching.poly"));
    }
}
