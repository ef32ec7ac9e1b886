//! Files of homographies: a JSON list of 3×3 matrices, or text with nine numbers for each, by rows
//! unless a header names them `h11` to `h33` or `h00` to `h22`.

use std::path::Path;

use nalgebra::Matrix3;
use serde_json::value::RawValue;

use super::table::{self, Column};
use super::{file, grid};
use crate::{Error, Result};

/// A determinant below this share of the product of the rows' lengths is rounding error.
const SINGULAR: f64 = 1e-15;
const FORMS: &str = "give a JSON list of 3×3 matrices, or text with each matrix as three rows of three numbers \
                     or one row of nine";

/// The names that a header may give the entries, by rows, counted from 1 and from 0.
#[rustfmt::skip]
const HEADERS: [[&[&str]; 9]; 2] = [
    [&["h11"], &["h12"], &["h13"], &["h21"], &["h22"], &["h23"], &["h31"], &["h32"], &["h33"]],
    [&["h00"], &["h01"], &["h02"], &["h10"], &["h11"], &["h12"], &["h20"], &["h21"], &["h22"]],
];

pub(crate) fn read(path: &Path) -> Result<Vec<Matrix3<f64>>> {
    parse(&file::read_text(path)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Vec<Matrix3<f64>>> {
    let lines = text.lines().map(|line| if table::is_comment(line.trim_start()) { "" } else { line });
    let bare = lines.collect::<Vec<_>>().join("\n");
    let matrices = if bare.trim_start().starts_with(['[', '{']) { json(&bare)? } else { rows(text)? };
    let checked = |(line, entries): (usize, Vec<f64>)| {
        let matrix = Matrix3::from_row_slice(&entries);
        let scaled = matrix / matrix.amax();
        let volume: f64 = scaled.row_iter().map(|row| row.norm()).product();
        let is_regular = scaled.determinant().abs() > SINGULAR * volume;
        is_regular.then_some(matrix).ok_or_else(|| Error::input("this homography is singular").at_line(line))
    };
    matrices.into_iter().map(checked).collect()
}

/// The first line and the nine entries of each matrix.
fn json(text: &str) -> Result<Vec<(usize, Vec<f64>)>> {
    let list: Vec<&RawValue> = serde_json::from_str(text).map_err(|cause| {
        let source = text.lines().nth(cause.line().saturating_sub(1)).unwrap_or("").as_bytes();
        let place = source.get(cause.column().saturating_sub(1)..).unwrap_or(&[]).to_ascii_lowercase();
        let message = if place.starts_with(b"inf") || place.starts_with(b"nan") || place.starts_with(b"an") {
            "NaN and infinite values cannot be used".to_owned()
        } else {
            format!("this is not a JSON list: {}", cause.to_string().split(" at line").next().unwrap_or(""))
        };
        Error::input(message).at_line(cause.line().max(1)).with_help(FORMS)
    })?;
    let (mut line, mut counted) = (1, 0);
    let matrix = |(index, item): (usize, &RawValue)| {
        let offset = item.get().as_ptr() as usize - text.as_ptr() as usize;
        line += text[counted..offset].matches('\n').count();
        counted = offset;
        let nested = serde_json::from_str::<[[f64; 3]; 3]>(item.get()).map(|rows| rows.concat());
        let entries = nested.or_else(|_| serde_json::from_str::<[f64; 9]>(item.get()).map(Vec::from));
        entries.map(|entries| (line, entries)).map_err(|_| {
            let cause = format!("item {} of the list is not a 3×3 matrix of finite numbers", index + 1);
            Error::input(cause).at_line(line).with_help(FORMS)
        })
    };
    list.into_iter().enumerate().map(matrix).collect()
}

fn rows(text: &str) -> Result<Vec<(usize, Vec<f64>)>> {
    for columns in HEADERS.map(|names| names.map(Column::number)) {
        if table::has_header(text, &columns)? {
            let mut matrices = Vec::new();
            table::records(text, &columns, |record| {
                matrices.push((record.line(), (0..9).map(|k| record.number(k)).collect::<Result<_>>()?));
                Ok(())
            })?;
            return Ok(matrices);
        }
    }
    let mut grid = grid::read(text, |entry| entry.parse::<f64>().ok())?;
    // A row or a column that counts is labels if the matrices are whole only without it.
    let (height, width) = (grid.rows.len(), grid.rows[0].1.len());
    let has_header = grid.counts[0].is_some() && (width == 9 || (width == 3 && height % 3 == 1));
    grid.strip([has_header, grid.counts[1].is_some() && matches!(width, 4 | 10)]);
    let rows = grid.rows;
    let mut matrices: Vec<(usize, Vec<f64>)> = Vec::new();
    for (line, row) in &rows {
        let begun = matrices.last().map_or(0, |(_, entries)| entries.len() % 9);
        let fits = match row.len() {
            1 => rows[0].1.len() == 1,
            3 => begun.is_multiple_of(3),
            count => count % 9 == 0 && begun == 0,
        };
        if !fits {
            let cause = format!("a row of {} numbers does not fit a 3×3 matrix here", row.len());
            return Err(Error::input(cause).at_line(*line).with_help(FORMS));
        }
        match matrices.last_mut() {
            Some((_, entries)) if begun > 0 => entries.extend(row),
            _ => matrices.extend(row.chunks(9).map(|entries| (*line, entries.to_vec()))),
        }
    }
    match matrices.last() {
        Some((line, entries)) if entries.len() < 9 => {
            let cause = format!("the last matrix has {} of its nine numbers", entries.len());
            Err(Error::input(cause).at_line(*line).with_help(FORMS))
        }
        _ => Ok(matrices),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_reads_by_rows() {
        let matrix = Matrix3::new(1.5, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 10.0);
        for text in [
            "[[[1.5,2,3],[4,5,6],[7,8,10]],\n [1.5,2,3,4,5,6,7,8,10]]",
            "// two\n```json\n[[1.5,2,3,4,5,6,7,8,10],[1.5,2,3,4,5,6,7,8,10]]\n```",
            "view,H00,H10,H20,H01,H11,H21,H02,H12,H22\na,1.5,4,7,2,5,8,3,6,10\nb,1.5,4,7,2,5,8,3,6,10",
            "0,1,2,3,4,5,6,7,8\n1.5,2,3,4,5,6,7,8,10\n1.5,2,3,4,5,6,7,8,10",
            ",0,1,2,3,4,5,6,7,8\n0,1.5,2,3,4,5,6,7,8,10\n1,1.5,2,3,4,5,6,7,8,10",
            "0,1.5,2,3,4,5,6,7,8,10\n1,1.5,2,3,4,5,6,7,8,10",
            "0,1,2\n1.5,2,3\n4,5,6\n7,8,10\n1.5,2,3\n4,5,6\n7,8,10",
            "\"\",\"V1\",\"V2\",\"V3\"\n1,1.5,2,3\n2,4,5,6\n3,7,8,10\n4,1.5,2,3\n5,4,5,6\n6,7,8,10",
            "1.5 2 3\n4 5 6\n7 8 10\n\n# next\n1.5 2 3 4 5 6 7 8 10\n",
            "h11;h12;h13;h21;h22;h23;h31;h32;h33\n1,5;2;3;4;5;6;7;8;10\n1,5;2;3;4;5;6;7;8;10\n",
        ] {
            assert_eq!(parse(text).unwrap(), [matrix; 2], "{text}");
        }
    }

    #[test]
    fn faults_name_their_line() {
        for (text, line, cause) in [
            ("[[1,0,0,0,1,0,0,0,1],\n[1,0,0,0,NaN,0,0,0,1]]", 2, "NaN"),
            ("[[1,0,0,0,1,0,0,0,1],\n\n[[1,0],[0,1]]]", 3, "item 2"),
            ("1 0 0\n0 1 0\n0 0 1\n1 2 3\n2 4 6\n0 0 1\n", 4, "singular"),
            ("1 0 0\n0 1\n0 0 1\n", 2, "2 numbers"),
            ("1 0 0\n0 1 0\n0 0 1\n1 0 0\n", 4, "3 of its nine"),
        ] {
            let error = parse(text).unwrap_err();
            assert!(error.line() == Some(line) && error.message().contains(cause), "{text}: {error}");
        }
    }
}
