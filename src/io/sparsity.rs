//! The picture of a polynomial eigenvalue problem: where its matrices and its companion pencil are not zero.

use itertools::Itertools;

use super::svg::{Anchor, PALETTE, Point, Svg};
use crate::generate::Pep;

const WIDTH: f64 = 1000.0;
const MARGIN: f64 = 24.0;
/// The room above a matrix for its title.
const TITLE: f64 = 26.0;
/// The matrices in a row, and the most that are drawn.
const ABREAST: usize = 5;
const MOST_MATRICES: usize = 20;
const LARGEST_CELL: f64 = 28.0;

const ENTRY: &str = PALETTE[0];
const REMOVED: &str = PALETTE[1];
const DROPPED: &str = PALETTE[6];
const SHADE: f64 = 0.3;

fn rectangle([left, top]: Point, [width, height]: Point) -> [Point; 4] {
    [[left, top], [left + width, top], [left + width, top + height], [left, top + height]]
}

/// One matrix: its rows and columns, its entries, and the rows and the columns that are shaded, each in its colour.
struct Spy {
    title: String,
    shape: [usize; 2],
    entries: Vec<[usize; 2]>,
    rows: Vec<(usize, &'static str)>,
    columns: Vec<(usize, &'static str)>,
}

impl Spy {
    fn draw(&self, svg: &mut Svg, [left, top]: Point, cell: f64) {
        svg.text([left, top + TITLE - 8.0], &self.title, 13.0, Anchor::Start);
        let (top, [height, width]) = (top + TITLE, self.shape.map(|side| side as f64 * cell));
        for &(i, colour) in &self.rows {
            svg.polygon(&rectangle([left, top + i as f64 * cell], [width, cell]), colour, SHADE);
        }
        for &(j, colour) in &self.columns {
            svg.polygon(&rectangle([left + j as f64 * cell, top], [cell, height]), colour, SHADE);
        }
        let gap = if cell >= 4.0 { 0.1 * cell } else { 0.0 };
        let corner = |&[i, j]: &[usize; 2]| [left + j as f64 * cell + gap, top + i as f64 * cell + gap];
        svg.squares(&self.entries.iter().map(corner).collect_vec(), cell - 2.0 * gap, ENTRY);
        let frame = rectangle([left, top], [width, height]);
        svg.line(&[&frame[..], &frame[..1]].concat(), "#888", 1.0);
    }
}

fn coefficients(pep: &Pep, pattern: &[[usize; 3]]) -> Vec<Spy> {
    let (shape, removed, m) =
        ([pep.rows().len(), pep.selection().monomials().len()], pep.removed(), pep.kept_columns().len());
    let dropped = |count: usize, kept: &[usize]| {
        (0..count).filter(|k| !kept.contains(k)).map(|k| (k, DROPPED)).collect_vec()
    };
    let spy = |power: usize| {
        let zeros = removed
            .iter()
            .filter(|&index| index / m == power)
            .map(|index| (pep.kept_columns()[index % m], REMOVED));
        Spy {
            title: format!("C{power}"),
            shape,
            entries: pattern
                .iter()
                .filter(|place| place[0] == power)
                .map(|place| [place[1], place[2]])
                .collect(),
            rows: dropped(shape[0], pep.kept_rows()),
            columns: dropped(shape[1], pep.kept_columns()).into_iter().chain(zeros).collect(),
        }
    };
    (0..=pep.selection().degree() as usize).take(MOST_MATRICES).map(spy).collect()
}

fn companion(pep: &Pep, pattern: &[[usize; 3]], size: usize) -> [Spy; 2] {
    let (m, removed) = (pep.kept_columns().len(), pep.removed());
    let (last, mut entries) =
        (size - m, [m, 0].map(|offset| (0..size - m).map(|i| [i, i + offset]).collect_vec()));
    for &[power, row, column] in pattern {
        if let (Ok(i), Ok(j)) =
            (pep.kept_rows().binary_search(&row), pep.kept_columns().binary_search(&column))
        {
            entries[usize::from(power * m == size)].push([last + i, (power * m).min(last) + j]);
        }
    }
    let columns = removed.iter().map(|&index| (index, REMOVED)).collect_vec();
    // The row of a column in the last block is a pivot row, which differs between instances.
    let rows = columns.iter().copied().filter(|column| column.0 < last).collect_vec();
    let ([a, b], left) = (entries, size - removed.len());
    [("A", a), ("B", b)].map(|(name, entries)| Spy {
        title: format!("{name} of the companion pencil: {size}×{size}, and {left}×{left} after the removal"),
        shape: [size, size],
        entries,
        rows: rows.clone(),
        columns: columns.clone(),
    })
}

/// The sparsity of C0, C1, …, and below them of A and B.
pub fn picture(pep: &Pep) -> String {
    let (pattern, selection) = (pep.pattern(), pep.selection());
    let (matrices, pencil) =
        (coefficients(pep, &pattern), pep.companion_size().map(|size| companion(pep, &pattern, size)));
    let (mut placed, mut top) = (Vec::new(), 2.4 * MARGIN);
    let abreast = matrices.len().min(ABREAST);
    for (row, abreast) in
        matrices.chunks(abreast).map(|row| (row, abreast)).chain(pencil.iter().map(|row| (&row[..], 2)))
    {
        let ([height, width], step) =
            (row[0].shape.map(|side| side as f64), (WIDTH - MARGIN) / abreast as f64);
        let cell = ((step - MARGIN) / width).min(0.6 * WIDTH / height).min(LARGEST_CELL);
        placed.extend(row.iter().enumerate().map(|(k, spy)| (spy, [MARGIN + k as f64 * step, top], cell)));
        top += TITLE + height * cell + 0.5 * MARGIN;
    }
    let mut svg = Svg::new(WIDTH, top + 0.5 * MARGIN);
    let ([rows, columns], degree) = (matrices[0].shape, selection.degree() as usize);
    let cut = if degree >= MOST_MATRICES {
        format!("; the first {MOST_MATRICES} are drawn")
    } else {
        String::new()
    };
    let title = format!(
        "Degree {degree} in {}, with matrices of {rows}×{columns} and normal rank {}{cut}",
        selection.hidden(),
        pep.normal_rank()
    );
    svg.text([MARGIN, MARGIN], &title, 15.0, Anchor::Start);
    let legend = [
        ("not zero", ENTRY, 1.0),
        ("zero column of A, removed", REMOVED, SHADE),
        ("dropped to make it square", DROPPED, SHADE),
    ];
    for ((label, colour, opacity), left) in
        legend.into_iter().zip([0.0, 100.0, 310.0].map(|left| left + MARGIN))
    {
        svg.polygon(&rectangle([left, 1.5 * MARGIN], [12.0; 2]), colour, opacity);
        svg.text([left + 18.0, 1.5 * MARGIN + 11.0], label, 12.0, Anchor::Start);
    }
    placed.into_iter().for_each(|(spy, corner, cell)| spy.draw(&mut svg, corner, cell));
    svg.finish()
}
