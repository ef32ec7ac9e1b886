//! The `polyeig` command and the matrix formats that it reads.

use itertools::Itertools;

use crate::common::{Run, eliminant, write};

/// Runs the command on files with these names and contents.
fn polyeig(files: &[(&str, &[u8])]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    let paths = files.iter().map(|(name, contents)| write(&folder, name, contents)).collect_vec();
    eliminant(
        &["polyeig", "--json", "--left"].into_iter().chain(paths.iter().map(String::as_str)).collect_vec(),
    )
}

/// The run for A + λB with a fixed B. Values and vectors together tell A from any other matrix.
fn pencil(name: &str, contents: impl AsRef<[u8]>) -> Run {
    polyeig(&[(name, contents.as_ref()), ("B.csv", b"2,1\n0,3\n")])
}

fn market(kind: &str, body: &str) -> Vec<u8> {
    format!("%%MatrixMarket matrix {kind}\n% A comment.\n{}\n", body.replace(" / ", "\n")).into_bytes()
}

fn npy(kind: &str, order: &str, shape: &str, data: impl IntoIterator<Item = u8>) -> Vec<u8> {
    let header = format!("{{'descr': '{kind}', 'fortran_order': {order}, 'shape': ({shape}), }}  \n");
    b"\x93NUMPY\x01\x00"
        .iter()
        .copied()
        .chain([header.len() as u8, 0])
        .chain(header.bytes())
        .chain(data)
        .collect()
}

fn doubles(values: &[f64]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

#[test]
fn every_form_of_a_matrix_reads_as_its_rows_do() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect_vec();
    for (rows, contents) in [
        ("1,2\n3,4", market("array real general", "2 2 / 1 / 3.0 / 2e0 / 0.4D1")),
        ("1,2\n3,4", market("ARRAY INTEGER GENERAL", "2 2 / 1 / 3 / 2 / +4")),
        ("1,2\n0,4", market("coordinate real general", "2 2 4 / 1 2 2 / 1 1 1 / 2 2 1 / 2 2 3")),
        ("1,1\n0,1", market("coordinate pattern general", "2 2 3 / 1 1 / 1 2 / 2 2")),
        ("1,1\n1,0", market("coordinate pattern symmetric", "2 2 2 / 1 1 / 2 1")),
        ("1,2\n2,5", market("array real symmetric", "2 2 / 1 / 2 / 5")),
        ("0,-2\n2,0", market("array real skew-symmetric", "2 2 / 2")),
        ("0,-2\n2,0", market("coordinate integer skew-symmetric", "2 2 1 / 2 1 2")),
        ("1,2-3i\n2+3i,4", market("array complex hermitian", "2 2 / 1 0 / 2 3 / 4 0")),
        ("1,2-3i\n2+3i,0", market("coordinate complex hermitian", "2 2 2 / 1 1 1 0 / 2 1 2 3")),
        ("i,2+3i\n2+3i,0", market("coordinate complex symmetric", "2 2 2 / 1 1 0 1 / 2 1 2 3")),
        (
            "1,2\n3,4",
            utf16("\u{feff}%%MatrixMarket matrix array real general\r\n2 2\r\n1\r\n3\r\n2\r\n4\r\n"),
        ),
        ("1.5,2\n3,4", b"\xef\xbb\xbfStiffness\r\n1,5;2\r\n3;4\r\n".to_vec()),
        ("1+2i,2\n3,-4i", b" (1.0e+00+2.0e+00j)  (2+0j)\n (3+0j)  (0-4j)\n".to_vec()),
        ("1,2\n3,4", npy("<f8", "False", "2, 2", doubles(&[1.0, 2.0, 3.0, 4.0]))),
        ("1,2\n3,4", npy("<f8", "True", "2, 2", doubles(&[1.0, 3.0, 2.0, 4.0]))),
        ("1,-2\n3,4", npy(">i2", "False", "2, 2", [1i16, -2, 3, 4].into_iter().flat_map(i16::to_be_bytes))),
        (
            "1,2\n3,4",
            npy("<f4", "False", "2, 2", [1.0, 2.0, 3.0, 4.0].into_iter().flat_map(f32::to_le_bytes)),
        ),
        ("1+2i,0\n3,4i", npy("<c16", "False", "2, 2", doubles(&[1.0, 2.0, 0.0, 0.0, 3.0, 0.0, 0.0, 4.0]))),
    ] {
        let (run, expected) = (pencil("A", &contents), pencil("A.csv", rows));
        assert_eq!(
            (run.status, &run.stdout),
            (0, &expected.stdout),
            "{}: {run:?}",
            String::from_utf8_lossy(&contents)
        );
    }
}

/// A gzip file of one stored block.
fn gzip(data: &[u8]) -> Vec<u8> {
    let step = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    let crc = !data.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
    let length = data.len() as u16;
    let head = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3, 1];
    let sizes = [length.to_le_bytes(), (!length).to_le_bytes()].concat();
    [&head[..], &sizes, data, &crc.to_le_bytes(), &u32::from(length).to_le_bytes()].concat()
}

#[test]
fn what_other_programs_write_is_read() {
    let octave = |kind: &str, body: &str| {
        format!("# Created by Octave 7.3.0\n# name: A\n# type: {kind}\n# rows: 2\n# columns: 2\n{body}\n\n")
    };
    let texts = [
        ("1,2\n3,4", "\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",3,4"),
        ("1.5,2\n3,4", "\"\";\"a\";\"b\"\n\"x\";1,5;2\n\"y\";3;4"),
        ("1,2\n3,4", "\"a\" \"b\"\n\"7\" 1 2\n\"9\" 3 4"),
        ("1,2\n3,4", "     [,1] [,2]\n[1,]    1    2\n[2,]    3    4"),
        ("1,2\n3,4", ",0,1\n0,1,2\n1,3,4"),
        ("1,2\n3,4", "Unnamed: 0,0,1\n5,1,2\n2,3,4"),
        ("1,2\n3,4", "   0  1\n0  1  2\n1  3  4"),
        ("1,2\n3,4", "0,1\n1,2\n3,4"),
        ("1,2\n3,4", "0,1,2\n1,3,4"),
        ("1,2\n3,4", "node,u,v\nu,1,2\nv,3,4"),
        ("1,2\n3,4", "first\t1\t2\nsecond\t3\t4"),
        ("0.0,1.0\n1.0,4.0", "A0\n0 1\n1 4"),
        ("1.0,2.0\n2.0,4.0", "Matrix 1\n1 2\n2 4"),
        ("1500,0.5\n0,2500", "\"1,500\",0.5\n0,\"2,500\""),
        ("1500,1234567\n0,1", "1,500\t1,234,567\n0\t1"),
        ("1500,1234.5\n0,1", "1.500;1.234,5\n0;1"),
        ("1.5,0.25\n0,1", "\"1,500\",\"0,25\"\n0,1"),
        ("1.5,0\n0,2.5", "1,500;0\n0;2,500"),
        ("1.5,1\n2,2.5", "1.500;1.000\n2.000;2.500"),
        ("2,1\n1,2", "2 1;\n1 2;"),
        ("2,1\n1,2", "2,1;\n1,2"),
        ("1,-2\n3+4i,4", "% rows\nA = [1 -2; ...\n 3 + 4i, 4];"),
        ("1,2\n3,4", "array([[1., 2.],\n       [3., 4.]], dtype=float32)"),
        ("1+2i,2\n3,4", "[[1.  +2.j 2.+0.j]\n [3.+0.j 4.+0.j]]"),
        ("1,2\n3,4", "[\n [\n  1,\n  2\n ],\n [\n  3,\n  4\n ]\n]"),
        ("1,0.002\n3,4", "{{1, 2.*^-3}, {3, 4}}"),
        ("1,1e-101\n3,4", "1.0D+00 1.0-101\n3.0 4.0"),
        ("1+2i,0.5\n3,-4i", &octave("complex matrix", " (1,2) (0.5,0)\n (3,0) (0,-4)")),
        ("5,0\n0,7", &octave("diagonal matrix", "5\n7")),
        ("0,5\n7,0", &octave("sparse matrix\n# nnz: 2", "2 1 7\n1 2 5")),
    ]
    .map(|(rows, text)| (rows, text.as_bytes().to_vec()));
    let others = [
        ("1,2\n1e-101,4", market("array real general", "2 2 / 1 / 1.000000000000000-101 / 2 / 4")),
        ("0,1\n-1,0", market("array real skew-symmetric", "2 2 / 0 / -1 / 0")),
        ("1,2\n3,4", gzip(&market("array real general", "2 2 / 1 / 3 / 2 / 4"))),
        ("1,2\n3,4", gzip(b"1 2\n3 4\n")),
    ];
    for (rows, contents) in texts.into_iter().chain(others) {
        let (run, expected) = (pencil("A", &contents), pencil("A.csv", rows));
        let text = String::from_utf8_lossy(&contents);
        assert_eq!((run.status, &run.stdout), (0, &expected.stdout), "{text}: {run:?}");
    }
}

#[test]
fn the_coefficients_decide_together_whether_a_count_is_labels() {
    let run = |[a, b]: [&str; 2]| polyeig(&[("A.csv", a.as_bytes()), ("B.csv", b.as_bytes())]);
    let (small, large) = (["3,1\n4,7", "2,1\n0,3"], ["3,1,0\n4,7,1\n0,2,5", "2,1,0\n0,3,0\n0,0,1"]);
    for (labelled, bare) in [
        (["0,1\n3.0,1.0\n4.0,7.0", "0,1\n2.0,1.0\n0.0,3.0"], small),
        (["0,3.0,1.0\n1,4.0,7.0", "0,2.0,1.0\n1,0.0,3.0"], small),
        (["0,1,2\n3,1,0\n4,7,1\n0,2,5", "0,1,2\n2,1,0\n0,3,0\n0,0,1"], large),
        (["0,3,1,0\n1,4,7,1\n2,0,2,5", "0,2,1,0\n1,0,3,0\n2,0,0,1"], large),
        // These are entries: the matrices are square as they are, or only one of them counts.
        (["0,1\n2.5,0.5", "0,1\n1.5,3.5"], ["0.0,1.0\n2.5,0.5", "0.0,1.0\n1.5,3.5"]),
        (["0,1,0\n1,0,2", "1,0,0\n0,1,0"], ["0.0,1,0\n1,0,2", "1,0,0\n0,1,0"]),
    ] {
        let found = run(labelled);
        assert_eq!((found.status, &found.stdout), (0, &run(bare).stdout), "{labelled:?}: {found:?}");
    }
    let doubtful = run(["1,3,1\n2,4,7", "1,2,1\n2,0,3"]);
    assert!(
        doubtful.status == 2 && doubtful.stderr.contains("A.csv, line 1: the first column"),
        "{doubtful:?}"
    );
}

#[test]
fn a_stack_is_a_whole_polynomial() {
    let run = polyeig(&[("P.npy", &npy("<f8", "False", "3, 1, 1", doubles(&[6.0, -5.0, 1.0])))]).json();
    for (k, expected) in [2.0, 3.0].into_iter().enumerate() {
        assert!((run["eigenvalues"][k]["value"][0].as_f64().unwrap() - expected).abs() < 1e-14);
    }
    assert_eq!((run["infinite"].as_u64(), run["normal_rank"].as_u64()), (Some(0), Some(1)));
}

#[test]
fn faults_are_named_with_their_file_and_line() {
    for (name, contents, cause) in [
        ("A.csv", b"1,2,3\n4,5,6\n7,8,9\n".to_vec(), "B.csv: the matrix is 2×2, but that of"),
        ("A.csv", b"1,2\n3,nan\n".to_vec(), "A.csv, line 2: field 2 is `nan`"),
        ("A.csv", b"1,2\n3,4\n5\n".to_vec(), "A.csv, line 3: the row has 1 entries"),
        ("A.csv", b"1,2\n3,(4)\n".to_vec(), "A.csv, line 2: field 2 is `(4)`"),
        (
            "A.csv",
            b"\"1,500\",0\n0,\"2,500\"\n".to_vec(),
            "line 1: field 1 is `1,500`, whose `,` may separate",
        ),
        ("A.csv", b"2\t0\n0\t2,500\n".to_vec(), "line 2: field 2 is `2,500`, whose"),
        ("A.csv", b"1.500;0\n0;2\n".to_vec(), "whose `.` may separate thousands"),
        ("A.csv", b",2,3\n4,5,6\n7,8,9\n".to_vec(), "line 1: field 1 is empty"),
        ("A.csv", b",V1,V2\n1,5,\n2,7,\n".to_vec(), "line 2: field 3 is empty, but the header"),
        ("A.csv", b"NA,2,3\nNaN,5,6\n".to_vec(), "line 1: field 1 is `NA`"),
        ("A.m", b"A = [1 2; 3 4]';".to_vec(), "line 1: `';` follows the matrix"),
        ("A.m", b"[1 2\n3 4\n".to_vec(), "line 2: the file ends before"),
        ("A.txt", b"# name: A\n1 2\n# name: B\n3 4\n".to_vec(), "line 3: the file has a second variable"),
        ("A.mtx", market("array real skew-symmetric", "2 2 / 1 / -1 / 0"), "line 4: the diagonal"),
        ("A.csv", Vec::new(), "A.csv: "),
        (
            "A.mtx",
            market("array real general", "2 2 / 1 / inf / 2 / 4"),
            "A.mtx, line 5: the entry `inf` is not finite",
        ),
        ("A.mtx", market("array real general", "2 2 / 1 / 3 / 2"), "A.mtx, line 6: the file is truncated"),
        (
            "A.mtx",
            market("array real general", "2 2 / 1 / 3 / 2 / 4 / 5"),
            "line 8: there are more than the 4",
        ),
        ("A.mtx", market("coordinate real general", "2 2 1 / 3 1 1"), "line 4: entry (3, 1) is outside"),
        ("A.mtx", market("coordinate real symmetric", "2 2 2 / 2 1 1 / 1 2 1"), "both sides of the diagonal"),
        ("A.mtx", market("array real upper", "2 2"), "line 1: `upper` is not"),
        ("A.mtx", market("array real general", "1000000000 1000000000 / 1"), "line 3: 1000000000×1000000000"),
        ("A.mtx", market("coordinate real general", "2 2 9999999999999999 / 1 1 1"), "truncated"),
        ("A.mtx", market("coordinate real general", "99999999999999999999999 2 1"), "past the limit"),
        ("A.npy", npy("<f8", "False", "2, 2", doubles(&[1.0, 2.0, 3.0])), "A.npy: the file is truncated"),
        ("A.npy", npy("<f8", "False", "2, 2", doubles(&[1.0, 2.0, f64::NAN, 4.0])), "not finite"),
        ("A.npy", npy("<f8", "False", "4000000000, 4000000000", []), "past the limit"),
        ("A.npy", npy("|O", "False", "2, 2", []), "entries of type"),
        ("A.npy", b"\x93NUMPY\x01".to_vec(), "A.npy: "),
        ("A.mtx.gz", vec![0x1f, 0x8b, 8], "gunzip"),
    ] {
        let run = pencil(name, contents);
        assert!(run.status == 2 && run.stdout.is_empty() && run.stderr.contains(cause), "{cause}: {run:?}");
    }
}

#[test]
fn the_picture_has_every_eigenvalue_in_both_panels() {
    let folder = tempfile::tempdir().unwrap();
    let picture = write(&folder, "spectrum.svg", "");
    let files = [0, 1, 2].map(|k| format!("examples/data/springs/A{k}.mtx"));
    let run = eliminant(&["polyeig", &files[0], &files[1], &files[2], "--svg", &picture]);
    assert!(run.status == 0 && run.stdout.contains("4 finite eigenvalues, 2 infinite"), "{run:?}");
    assert_eq!(std::fs::read_to_string(picture).unwrap().matches("<circle").count(), 8);
}
