//! Tables as R and pandas save them, and text as it is pasted.

use itertools::Itertools;

use crate::common::{eliminant, write};

/// The table of `text` with this header, and with a label before each row.
fn relabelled(text: &str, header: &str, label: fn(usize) -> String, delimiter: &str) -> String {
    let rows = text.lines().skip(1).enumerate().map(|(at, row)| label(at) + row);
    let text = [header.to_owned()].into_iter().chain(rows).join("\n");
    text.replace(',', delimiter)
}

#[test]
fn every_command_reads_past_labels() {
    let folder = tempfile::tempdir().unwrap();
    let camera = "--camera 1100,1100,639.5,479.5";
    for (file, command) in [
        ("matches.csv", format!("relpose FILE {camera}")),
        ("localize/points.csv", format!("localize FILE {camera}")),
        ("scene/points.csv", "triangulate FILE --cameras examples/data/scene/cameras.csv".into()),
        ("scene/cameras.csv", "triangulate examples/data/scene/points.csv --cameras FILE".into()),
    ] {
        let text =
            std::fs::read_to_string(format!("{}/examples/data/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let text = text.lines().filter(|line| !line.starts_with('#')).join("\n");
        let run = |text: &str| {
            let path = write(&folder, "table.csv", text);
            let words = command.split(' ').map(|word| if word == "FILE" { &path } else { word });
            eliminant(&words.chain(["--json"]).collect_vec())
        };
        let names = text.lines().next().unwrap().split(',').collect_vec();
        let numbers = (0..names.len()).join(",");
        let numbered = (1..=names.len()).map(|k| format!("\"V{k}\"")).join(",");
        let quoted = names.iter().map(|name| format!("\"{name}\"")).join(",");
        let pandas: fn(usize) -> String = |at| format!("{at},");
        let r: fn(usize) -> String = |at| format!("\"{}\",", at + 1);
        let mut forms = vec![
            relabelled(&text, &numbers, |_| String::new(), ","),
            relabelled(&text, &format!(",{numbers}"), pandas, "\t"),
            relabelled(&text, &format!("\"\",{numbered}"), r, ","),
            relabelled(&text, &numbered, r, " "),
            relabelled(&text, &quoted, r, " "),
        ];
        forms.extend((names[0] != "view").then(|| relabelled(&text, "", pandas, ",")));
        let expected = run(&text);
        for form in forms {
            let found = run(&form);
            assert_eq!((found.status, &found.stdout), (0, &expected.stdout), "{form:.200}: {}", found.stderr);
        }
    }
}

#[test]
fn fences_and_comments_around_problems_and_values_are_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let problem = write(&folder, "p.poly", "```text\nunknowns x\nparams a\nx = a\n```\n");
    for name in ["v.json", "v.jsonl"] {
        let values = write(&folder, name, "```json\n// measured\n{\"a\": 1234}\n```\n");
        let run = eliminant(&["solve", &problem, "--data", &values]);
        assert!(run.status == 0 && run.stdout.contains("\n1234 "), "{run:?}");
    }
}
