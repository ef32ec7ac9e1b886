//! Camera files: `view,p11,…,p34`, one 3×4 matrix to a row.

use std::collections::HashMap;
use std::path::Path;

use nalgebra::Matrix3x4;

use super::file;
use super::table::{self, Column, quote};
use crate::vision::triangulate::check_camera;
use crate::{Error, Result};

const COLUMNS: [Column; 13] = [
    table::VIEW,
    Column::number(&["p11"]),
    Column::number(&["p12"]),
    Column::number(&["p13"]),
    Column::number(&["p14"]),
    Column::number(&["p21"]),
    Column::number(&["p22"]),
    Column::number(&["p23"]),
    Column::number(&["p24"]),
    Column::number(&["p31"]),
    Column::number(&["p32"]),
    Column::number(&["p33"]),
    Column::number(&["p34"]),
];

/// The contents of a camera file, in its order. Names are distinct, and matrices have rank 3.
pub(crate) struct Cameras {
    pub names: Vec<String>,
    pub matrices: Vec<Matrix3x4<f64>>,
}

pub(crate) fn read(path: &Path) -> Result<Cameras> {
    parse(&file::read_text(path)?).map_err(|error| error.in_file(path))
}

fn parse(text: &str) -> Result<Cameras> {
    let mut cameras = Cameras { names: Vec::new(), matrices: Vec::new() };
    let mut lines = HashMap::new();
    table::records(text, &COLUMNS, |record| {
        let name = record.text(0);
        if let Some(first) = lines.insert(name.to_owned(), record.line()) {
            return Err(Error::input(format!("view {} already has a camera on line {first}", quote(name))));
        }
        let entries = (1..COLUMNS.len()).map(|column| record.number(column)).collect::<Result<Vec<_>>>()?;
        let matrix = Matrix3x4::from_row_slice(&entries);
        check_camera(&matrix, &quote(name))?;
        cameras.names.push(name.to_owned());
        cameras.matrices.push(matrix);
        Ok(())
    })?;
    Ok(cameras)
}
