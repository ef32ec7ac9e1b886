//! The matrices of a polynomial eigenvalue problem as text: formulas or numbers, in each notation.

use faer::Mat;
use itertools::Itertools;

use super::formula::{Naming, Notation, Writer};
use super::{Instance, Pep};
use crate::algebra::graph::{Node, Value};

/// For people, and for Python, whose compiler refuses very long expressions.
const READABLE: Naming = Naming { shared: 40, entry: 24, any: 1500 };
/// Entries are written out whole while all together have at most this many operations, and none a hundredth of them.
const WHOLE_OPERATIONS: u64 = 1_000_000;

/// A matrix of formulas or numbers as text, by rows.
pub type Formulas = Vec<Vec<String>>;

fn number(value: f64, notation: Notation) -> String {
    let short = value == 0.0 || (1e-4..1e6).contains(&value.abs());
    match notation {
        Notation::Latex | Notation::Text => {
            let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
            match format!("{rounded:e}").split_once('e') {
                _ if short => format!("{}", rounded + 0.0),
                Some((digits, power)) if notation == Notation::Latex => {
                    format!("{digits} \\cdot 10^{{{power}}}")
                }
                _ => format!("{rounded:e}"),
            }
        }
        _ if value == 0.0 => "0".to_owned(),
        _ => format!("{value:?}"),
    }
}

/// `name = table`, as a statement or a display.
fn matrix(name: &str, table: &Formulas, notation: Notation) -> String {
    let columns = table.first().map_or(0, Vec::len);
    let widths =
        (0..columns).map(|j| table.iter().map(|row| row[j].chars().count()).max().unwrap_or(0)).collect_vec();
    let aligned = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(entry, &width)| format!("{entry:>width$}")).join(", ")
    };
    let lists = || table.iter().map(|row| format!("    [{}],\n", row.join(", "))).collect::<String>();
    match notation {
        Notation::Text => format!("let {name} = [\n  {}\n]\n", table.iter().map(aligned).join(";\n  ")),
        Notation::Latex => {
            let (name, rows) =
                (name.replacen('C', "C_{", 1), table.iter().map(|row| row.join(" & ")).join(" \\\\\n"));
            let (close, columns) = (if name.contains('{') { "}" } else { "" }, "c".repeat(columns));
            format!(
                "\\[\n{name}{close} = \\left[\\begin{{array}}{{{columns}}}\n{rows}\n\\end{{array}}\\right]\n\\]\n"
            )
        }
        Notation::Sympy => format!("{name} = sp.Matrix([\n{}])\n", lists()),
        Notation::Numpy => format!("{name} = np.array([\n{}], float)\n", lists()),
    }
}

impl Pep {
    fn tables(&self, writer: &mut Writer, naming: Naming) -> Vec<Formulas> {
        let cells = self.cells();
        let terms = cells.iter().map(|cell| cell.1).unique().collect_vec();
        let outputs = terms.iter().map(|&term| self.coefficient(term)).collect_vec();
        let formulas: std::collections::HashMap<_, _> =
            terms.into_iter().zip(writer.write(&self.system, &outputs, naming)).collect();
        let zeros = vec![vec!["0".to_owned(); self.selection.monomials().len()]; self.rows.len()];
        let mut tables = vec![zeros; self.selection.degree() as usize + 1];
        cells.iter().for_each(|&([power, row, column], term)| {
            tables[power][row][column].clone_from(&formulas[&term])
        });
        tables
    }

    fn coefficient(&self, [equation, term]: [usize; 2]) -> Value {
        self.system.equations[equation].terms[term].1.re
    }

    /// C₀ to C_l by rows, with entries in the problem language. Where written out whole they would be too long, they use
    /// the names that come with them, each with its formula and in the order in which they are needed.
    pub fn formulas(&self) -> (Vec<Formulas>, Vec<(String, String)>) {
        let mut sizes: Vec<u64> = Vec::new();
        let size = |sizes: &[u64], node: &Node| {
            node.operands().fold(1, |sum: u64, a| sum.saturating_add(sizes[a.node as usize]))
        };
        self.system.graph.nodes().iter().for_each(|node| sizes.push(size(&sizes, node)));
        let entries =
            self.cells().into_iter().map(|cell| sizes[self.coefficient(cell.1).node as usize]).collect_vec();
        let whole = entries.iter().all(|&size| size <= WHOLE_OPERATIONS / 100)
            && entries.iter().sum::<u64>() <= WHOLE_OPERATIONS;
        let naming =
            if whole { Naming { shared: usize::MAX, entry: usize::MAX, any: usize::MAX } } else { READABLE };
        let mut writer = Writer::new(&self.system, Notation::Text);
        (self.tables(&mut writer, naming), writer.definitions)
    }

    /// The basis and the matrices as a document or a script. With an `instance` they are numbers, and its deflated
    /// pencil follows. Scripts have every digit; the other notations have six.
    pub fn export(&self, notation: Notation, instance: Option<&Instance>) -> String {
        let mut writer = Writer::new(&self.system, notation);
        let numbers = |a: &Mat<f64>| {
            a.row_iter().map(|row| row.iter().map(|&x| number(x, notation)).collect()).collect()
        };
        let tables = match instance {
            Some(instance) => instance.matrices.iter().map(numbers).collect(),
            None => self.tables(&mut writer, READABLE),
        };
        let names = (0..tables.len()).map(|power| format!("C{power}")).collect_vec();
        let define = |(name, formula): &(String, String)| match notation {
            Notation::Text => format!("let {name} = {formula}\n"),
            Notation::Latex => format!("\\noindent ${name} = {formula}$\\par\n"),
            _ => format!("{name} = {formula}\n"),
        };
        let mut body: String = writer.definitions.iter().map(define).collect();
        body.extend(names.iter().zip(&tables).map(|(name, table)| matrix(name, table, notation)));
        let pencil =
            instance.iter().flat_map(|instance| [("A", &instance.pencil.a), ("B", &instance.pencil.b)]);
        body.extend(pencil.map(|(name, a)| matrix(name, &numbers(a), notation)));

        let unknowns = &writer.names[self.system.parameters().len()..];
        let monomial = |exponents: &Vec<i32>| {
            let factors =
                unknowns.iter().zip(self.selection.lift(exponents).0).filter(|(_, power)| *power != 0);
            Some(factors.map(|(name, power)| writer.power(name, power)).join(writer.times()))
                .filter(|text| !text.is_empty())
        };
        let v = self
            .selection
            .monomials()
            .iter()
            .map(|exponents| monomial(exponents).unwrap_or("1".into()))
            .collect_vec();
        let term = |(power, name): (usize, String)| match power {
            0 => name,
            _ => format!(
                "{}{}{name}",
                writer.power(&unknowns[self.selection.hidden], power as i32),
                writer.times()
            ),
        };
        let sum = names.iter().cloned().enumerate().map(term).join(" + ");
        let (list, v_list) = (names.join(", "), v.join(", "));
        let kept = format!("kept_rows = {:?}\nkept_columns = {:?}\n", self.kept_rows, self.kept_columns);
        match notation {
            Notation::Text => format!("# ({sum})*v = 0\nlet v = [{}]\n{body}", v.join("; ")),
            Notation::Latex => {
                let sum = (0..names.len()).map(|power| term((power, format!("C_{{{power}}}")))).join(" + ");
                format!(
                    "\\[\n\\left({sum}\\right) v = 0\n\\]\n\\noindent $v = ({})^\\top$\\par\n{body}",
                    v.join(", \\allowbreak ")
                )
            }
            Notation::Sympy => {
                let entries = self.system.parameters().iter().flat_map(|parameter| parameter.entries());
                let symbols = unknowns.iter().zip(self.system.unknowns().iter().cloned());
                let symbols = symbols.chain(writer.inputs.iter().zip(entries).filter(|_| instance.is_none()));
                // Names hold only letters, digits and `_[,]`, so they need no escapes.
                let symbols: String =
                    symbols.map(|(name, own)| format!("{name} = sp.Symbol(\"{own}\")\n")).collect();
                format!(
                    "# P*v = 0 at every root.\nimport sympy as sp\n\n{symbols}\n{body}{kept}C = [{list}]\nP = {sum}\nv = sp.Matrix([{v_list}])\n"
                )
            }
            Notation::Numpy => {
                let head = format!("# ({sum}) @ [{v_list}] = 0 at every root.\nimport numpy as np\n\n{kept}");
                if instance.is_some() {
                    return format!("{head}{body}C = np.stack([{list}])\n");
                }
                let parameters = &writer.names[..self.system.parameters().len()];
                let arrays = parameters.iter().map(|name| format!("{name} = np.asarray({name}, float)"));
                let lines =
                    arrays.chain(body.lines().map(String::from)).map(|line| format!("    {line}\n")).join("");
                format!(
                    "{head}\n\ndef matrices({}):\n{lines}    return np.stack([{list}])\n",
                    parameters.join(", ")
                )
            }
        }
    }
}
