//! The polynomial eigenvalue problem of a system: as JSON, for reading, and as Matrix Market files.

use std::path::Path;

use eliminant_core::words::counted;
use itertools::Itertools;
use serde_json::{Value, json};

use super::matrix::market;
use super::{file, solution};
use crate::generate::{Instance, Notation, Pencil, Pep};
use crate::pep::Mat;
use crate::problem::{System, Values};
use crate::{Error, Result};

/// The most columns, over all the matrices, that are printed unasked.
const MOST_PRINTED: usize = 40;

/// Whether the matrices are given as numbers: if there are values, or if none are needed.
pub fn is_numeric(system: &System, pep: &Pep, values: &Values) -> bool {
    !values.is_empty() || system.parameters().is_empty() && pep.companion_size().is_some()
}

fn rows(matrix: &Mat<f64>) -> Value {
    matrix.row_iter().map(|row| row.iter().copied().collect::<Value>()).collect()
}

/// The JSON of `eliminant pep`.
pub fn json(pep: &Pep, instance: Option<&Instance>) -> Value {
    let selection = pep.selection();
    let mut json = json!({
        "method": pep.method().to_string(),
        "hidden": selection.hidden(),
        "degree": selection.degree(),
        "variables": pep.variables(),
        "monomials": selection.monomials(),
        "rows": pep.rows().iter().map(|row| json!({"equation": row.equation, "multiplier": row.multiplier})).collect_vec(),
        "factors": pep.factors(),
        "kept_rows": pep.kept_rows(),
        "kept_columns": pep.kept_columns(),
        "normal_rank": pep.normal_rank(),
        "removed": pep.removed(),
        "recovery": pep.recovery(),
        "verified": pep.doubt().is_none(),
    });
    let Some(instance) = instance else {
        let (matrices, definitions) = pep.formulas();
        json["matrices"] = matrices.into();
        json["definitions"] =
            definitions.iter().map(|(name, formula)| json!({"name": name, "formula": formula})).collect();
        return json;
    };
    let pencil = |pencil: &Pencil| {
        let mut json = json!({"entries": pencil.entries});
        (json["A"], json["B"]) = (rows(&pencil.a), rows(&pencil.b));
        json
    };
    json["matrices"] = instance.matrices.iter().map(rows).collect();
    (json["companion"], json["pencil"]) = (pencil(&instance.companion), pencil(&instance.pencil));
    json["pencil"]["removed"] = pep.removed().into();
    json["eigenvalues"] = instance.pencil.eigenvalues().iter().map(|z| json!([z.re, z.im])).collect();
    json
}

pub(crate) fn text(pep: &Pep, instance: Option<&Instance>) -> String {
    let (columns, count) = (pep.selection().monomials().len(), pep.selection().degree() as usize + 1);
    let matrices = match columns * count <= MOST_PRINTED {
        true => pep.export(Notation::Text, instance),
        false => format!("`--format` prints the {count} matrices of {}×{columns}.\n", pep.rows().len()),
    };
    let Some(instance) = instance else { return format!("{pep}\n{matrices}") };
    let values = instance.pencil.eigenvalues();
    let list: String = values.iter().map(|value| format!("  {}\n", solution::complex(value))).collect();
    let (count, hidden) = (counted(values.len(), "finite eigenvalue(s)"), pep.selection().hidden());
    let caution =
        format!("Some may be spurious: `solve --eigensolver qz` keeps those that are {hidden} at a root.");
    format!("{pep}\n{matrices}\n{count}, by QZ\n{list}{caution}")
}

/// Whether [`write_folder`] may write a file of this name.
pub(crate) fn is_matrix(path: &Path) -> bool {
    let stem = path.file_name().and_then(|name| name.to_str()?.strip_suffix(".mtx")).unwrap_or("");
    matches!(stem, "A" | "B") || stem.strip_prefix('C').is_some_and(|power| power.parse::<usize>().is_ok())
}

/// Writes C0.mtx and so on, A.mtx and B.mtx. Returns a warning if an earlier problem has left a further matrix there.
pub fn write_folder(folder: &Path, pep: &Pep, instance: &Instance) -> Result<Option<String>> {
    let failed = |cause: std::io::Error| {
        Error::input(format!("cannot make this folder: {}", cause.kind())).in_file(folder)
    };
    std::fs::create_dir_all(folder).map_err(failed)?;
    let (hidden, path) = (pep.selection().hidden(), |power: usize| folder.join(format!("C{power}.mtx")));
    let hidden = if hidden.is_ascii() { hidden } else { "lambda" };
    for (power, matrix) in instance.matrices.iter().enumerate() {
        file::write(&path(power), market::write(matrix, &format!("The coefficient of {hidden}^{power}")))?;
    }
    for (name, matrix) in [("A", &instance.pencil.a), ("B", &instance.pencil.b)] {
        let comment = format!("{name} of the deflated pencil A*u = {hidden}*B*u");
        file::write(&folder.join(format!("{name}.mtx")), market::write(matrix, &comment))?;
    }
    let next = path(instance.matrices.len());
    Ok(next.exists().then(|| format!("{} is from another problem, of a higher degree", next.display())))
}
