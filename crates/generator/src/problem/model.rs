//! What the kinds of a system's unknowns add to it: their equations, and the unknowns as they were declared.

use itertools::Itertools;
use num_complex::Complex64;

use super::kinds::{Constrained, Kind};
use super::token::Span;
use super::{Coefficient, Scene, System, Values};
use crate::algebra::graph::{Graph, Value};
use crate::algebra::{Monomial, Polynomial};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Model {
    /// Whether it has kinds of unknowns, loops, conditions or outputs.
    pub is_model: bool,
    pub parameter_kinds: Vec<Option<Kind>>,
    pub constrained: Vec<Constrained>,
    /// So many equations were stated. Those of the kinds follow.
    pub stated: usize,
    /// Each entry of the unknowns as declared: an angle in radians, and something projective at unit norm.
    pub declared: Vec<Value>,
    pub names: Vec<String>,
    /// Parameters and unknowns, each drawn as its kind says and with no regard to the equations.
    pub unrelated: Scene,
}

impl System {
    /// Fails where an equation uses an unknown as its kind does not allow.
    pub(super) fn check_kinds(&self, spans: &[Span]) -> Result<()> {
        if self.model.constrained.is_empty() {
            return Ok(());
        }
        let varies = self.graph.dependent(|input| input >= self.inputs);
        for (index, polynomial) in self.equations.iter().chain(&self.nonzero).enumerate() {
            let placed = |error: Error| match spans.get(index) {
                Some(span) => error.at_span(&self.source, span.clone()),
                None => error.at_line(1),
            };
            if polynomial.terms.iter().any(|(_, c)| varies[c.re.node as usize] || varies[c.im.node as usize])
            {
                let error =
                    Error::input("not a polynomial: an unknown angle enters only through `cos` and `sin`");
                return Err(placed(
                    error.with_help("they take sums of whole multiples of angles, and any offset"),
                ));
            }
            for group in self.model.constrained.iter().filter(|group| group.kind == Kind::Projective) {
                let degree = |m: &Monomial| group.members.iter().map(|&at| m.0[at]).sum::<i32>();
                if !polynomial.monomials().map(degree).all_equal() {
                    let error = Error::input(format!(
                        "`{}` is projective, but this depends on its scale",
                        group.name
                    ));
                    let help =
                        "every term needs the same degree in it; use a cross product, or declare it `unit`";
                    return Err(placed(error.with_help(help)));
                }
            }
        }
        Ok(())
    }

    /// Adds the equations of the kinds, and returns for each the name of its unknown. From then on the answers see
    /// what is projective at unit norm.
    pub(super) fn add_relations(&mut self) -> Vec<String> {
        self.model.stated = self.equations.len();
        let (graph, mut names) = (&mut self.graph, Vec::new());
        let variables = (self.inputs..self.inputs + self.unknowns.len()).collect_vec();
        for Constrained { kind, name, members } in &self.model.constrained {
            let entries = members.iter().map(|&at| graph.input(variables[at])).collect_vec();
            let relations = kind.relations(graph, &entries);
            let real = |p: Polynomial<Value>| p.filter_map(|&c| Some(Coefficient::real(c)));
            self.equations.extend(graph.expand(&relations, &variables).into_iter().flatten().map(real));
            names.extend(relations.iter().map(|_| name.clone()));
            self.written.equations.extend(relations.into_iter().map(Some));
            if let Some(factor) = (*kind == Kind::Projective).then(|| graph.inverse_norm(&entries)).flatten()
            {
                let scaled =
                    members.iter().zip(entries).map(|(&at, entry)| (variables[at], graph.mul(entry, factor)));
                let scaled = scaled.collect_vec();
                for list in
                    [&mut self.written.conditions, &mut self.written.outputs, &mut self.model.declared]
                {
                    *list = graph.substitute(list, &scaled).unwrap_or_else(|| list.clone());
                }
            }
        }
        names
    }

    /// The inputs of each parameter of this kind, or of none.
    pub(crate) fn parameters_of(&self, wanted: Option<Kind>) -> Vec<Vec<usize>> {
        let (mut start, mut found) = (0, Vec::new());
        for (parameter, kind) in self.parameters.iter().zip(&self.model.parameter_kinds) {
            found.extend((*kind == wanted).then(|| (start..start + parameter.len()).collect()));
            start += parameter.len();
        }
        found
    }

    /// Each equation as a node of a copy of the graph: as it was written, or else from its terms.
    pub(crate) fn equation_nodes(&self, graph: &mut Graph) -> Vec<Value> {
        let unknowns = (0..self.unknowns.len()).map(|at| graph.input(self.inputs + at)).collect_vec();
        let node = |(expanded, written): (&Polynomial<Coefficient>, &Option<Value>)| {
            written.unwrap_or_else(|| graph.horner(&expanded.filter_map(|c| Some(c.re)), &unknowns))
        };
        self.equations.iter().zip(&self.written.equations).map(node).collect()
    }

    /// The number of unknowns, less what their kinds fix.
    pub(crate) fn degrees_of_freedom(&self) -> usize {
        let fixed =
            self.model.constrained.iter().map(|group| if group.kind == Kind::Rotation { 6 } else { 1 });
        self.unknowns.len() - fixed.sum::<usize>()
    }

    /// Fails if the value of a parameter is not of its kind.
    pub(crate) fn check_values(&self, values: &Values) -> Result<()> {
        if self.model.parameter_kinds.iter().all(Option::is_none) {
            return Ok(());
        }
        let (Some(entries), mut start) = (values.real(&self.parameters)?, 0) else { return Ok(()) };
        for (parameter, kind) in self.parameters.iter().zip(&self.model.parameter_kinds) {
            kind.map_or(Ok(()), |kind| kind.check(parameter, &entries[start..start + parameter.len()]))?;
            start += parameter.len();
        }
        Ok(())
    }

    /// The unknowns as declared, at a root.
    pub(crate) fn as_declared(&self, root: &[Complex64]) -> Vec<Complex64> {
        let inputs = [&vec![Complex64::ZERO; self.inputs], root].concat();
        let values = self.graph.evaluate_each(&inputs, &self.model.declared);
        values.into_iter().map(|value| value.unwrap_or(f64::NAN.into())).collect()
    }
}
