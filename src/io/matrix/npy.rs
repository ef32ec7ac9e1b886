//! NumPy's `.npy` format, versions 1 to 3: a matrix, or a stack of them along the first axis.

use super::Limit;
use crate::io::table::quote;
use crate::pep::{Mat, c64};
use crate::{Error, Result};

/// The bytes before the length of the header: the magic string and the version.
const PREAMBLE: usize = 8;

/// Reads coefficients of a polynomial that has `others` more.
pub(super) fn parse(bytes: &[u8], limit: Limit, others: usize) -> Result<Vec<Mat<c64>>> {
    let (header, data) = split(bytes)?;
    let element = Element::parse(field(header, "descr")?)?;
    let by_columns = field(header, "fortran_order")?.starts_with("True");
    let (count, rows, columns) = match shape(field(header, "shape")?)?[..] {
        [] | [1] => (1, 1, 1),
        [rows, columns] => (1, rows, columns),
        [count, rows, columns] if count > 0 => (count, rows, columns),
        ref other => {
            return Err(Error::input(format!(
                "an array of shape {other:?} is not a matrix or a stack of them"
            )));
        }
    };
    limit((rows, columns), others.saturating_add(count - 1))?;
    let needed = count.saturating_mul(rows * columns * element.bytes);
    if data.len() != needed {
        let fault = if data.len() < needed { "is truncated" } else { "is too long" };
        return Err(Error::input(format!(
            "the file {fault}: it has {} bytes of data, not {needed}",
            data.len()
        )));
    }
    let entry = |k: usize, i: usize, j: usize| {
        let index = if by_columns { (j * rows + i) * count + k } else { (k * rows + i) * columns + j };
        element.read(&data[index * element.bytes..][..element.bytes])
    };
    if let Some((k, i, j)) =
        itertools::iproduct!(0..count, 0..rows, 0..columns).find(|&(k, i, j)| !entry(k, i, j).is_finite())
    {
        let matrix = if count > 1 { format!(" of matrix {}", k + 1) } else { String::new() };
        return Err(Error::input(format!(
            "the entry in row {}, column {}{matrix} is not finite",
            i + 1,
            j + 1
        )));
    }
    Ok((0..count).map(|k| Mat::from_fn(rows, columns, |i, j| entry(k, i, j))).collect())
}

fn split(bytes: &[u8]) -> Result<(&str, &[u8])> {
    let truncated = || Error::input("the file is truncated within its header");
    let width = match bytes.get(PREAMBLE - 2).ok_or_else(truncated)? {
        1 => 2,
        2 | 3 => 4,
        version => return Err(Error::input(format!("version {version} of the .npy format is not known"))),
    };
    let length = bytes.get(PREAMBLE..PREAMBLE + width).ok_or_else(truncated)?;
    let length = length.iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
    let (header, data) = bytes[PREAMBLE + width..].split_at_checked(length).ok_or_else(truncated)?;
    Ok((std::str::from_utf8(header).map_err(|_| Error::input("the header is not text"))?, data))
}

/// The header from the value of a key on.
fn field<'a>(header: &'a str, key: &str) -> Result<&'a str> {
    let value = header.split_once(key).and_then(|(_, rest)| rest.split_once(':'));
    value
        .map(|(_, value)| value.trim_start())
        .ok_or_else(|| Error::input(format!("the header has no `{key}`")))
}

fn shape(text: &str) -> Result<Vec<usize>> {
    let unreadable = || Error::input(format!("the shape {} cannot be read", quote(text.trim_end())));
    let (tuple, _) = text.strip_prefix('(').and_then(|rest| rest.split_once(')')).ok_or_else(unreadable)?;
    let sizes =
        tuple.split(',').map(|size| size.trim().trim_end_matches('L')).filter(|size| !size.is_empty());
    sizes.map(|size| size.parse().map_err(|_| unreadable())).collect()
}

/// A type of entry, by NumPy's letter for its kind.
struct Element {
    kind: u8,
    bytes: usize,
    big_endian: bool,
}

impl Element {
    fn parse(text: &str) -> Result<Self> {
        let name = text.split(['\'', '"']).nth(1).filter(|_| !text.starts_with('[')).unwrap_or("record");
        let code = name.trim_start_matches(['<', '>', '|', '=']);
        match (code.bytes().next(), code.get(1..).and_then(|size| size.parse().ok())) {
            (Some(kind @ (b'i' | b'u' | b'b')), Some(bytes @ (1 | 2 | 4 | 8)))
            | (Some(kind @ b'f'), Some(bytes @ (4 | 8)))
            | (Some(kind @ b'c'), Some(bytes @ (8 | 16))) => {
                Ok(Self { kind, bytes, big_endian: name.starts_with('>') })
            }
            _ => Err(Error::input(format!("entries of type {} cannot be read", quote(name)))
                .with_help("convert the array with .astype(float) or .astype(complex)")),
        }
    }

    fn read(&self, bytes: &[u8]) -> c64 {
        let word = |bytes: &[u8]| {
            let push = |sum: u64, &byte: &u8| sum << 8 | u64::from(byte);
            if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
        };
        let float = |bytes: &[u8]| match bytes.len() {
            4 => f64::from(f32::from_bits(word(bytes) as u32)),
            _ => f64::from_bits(word(bytes)),
        };
        let unused = 64usize.saturating_sub(8 * self.bytes);
        match self.kind {
            b'c' => c64::new(float(&bytes[..self.bytes / 2]), float(&bytes[self.bytes / 2..])),
            b'f' => float(bytes).into(),
            b'i' => (((word(bytes) << unused) as i64 >> unused) as f64).into(),
            _ => (word(bytes) as f64).into(),
        }
    }
}
