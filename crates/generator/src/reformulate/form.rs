//! A model on its way to a small system: its equations in the present variables, and the way back from those.

use itertools::Itertools;

use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::{Matrix, transposed};
use crate::algebra::{Fp, Monomial, Polynomial};
use crate::problem::{Constrained, Kind, System};
use crate::random::{self, Rng};

pub(super) type Poly = Polynomial<Value>;

#[derive(Clone, Debug)]
pub(super) struct Variable {
    /// Its index among the inputs of the graph.
    pub input: usize,
    pub name: String,
    /// Its value at a root of the model, in the model's own unknowns.
    pub definition: Value,
    /// Variables with the same label here are measured in one unit. Pure numbers have none.
    pub unit: Option<String>,
}

/// What is computed from a root.
#[derive(Clone, Debug)]
pub(super) struct Answers {
    pub conditions: Vec<Value>,
    pub outputs: Vec<Value>,
    /// The model's unknowns, as declared.
    pub declared: Vec<Value>,
}

#[derive(Clone)]
pub(super) struct Form<'m> {
    pub model: &'m System,
    /// Its inputs are the parameters, the model's unknowns, and then the variables that moves have made.
    pub graph: Graph,
    pub variables: Vec<Variable>,
    /// Their members are inputs. The equations of their kinds are not among `equations`.
    pub groups: Vec<Constrained>,
    pub equations: Vec<Value>,
    /// The equations, expanded in the variables.
    pub polynomials: Vec<Poly>,
    pub nonzero: Vec<Value>,
    /// Polynomials that vanish at no true root, and at which a move may have added false ones.
    pub suspects: Vec<Value>,
    pub answers: Answers,
    /// Inputs that only the answers use, and that are 1 or −1.
    pub signs: Vec<usize>,
    /// So many roots of the model belong to each of this form, and only one of them can meet the conditions.
    pub copies: usize,
    /// A variable of a projective point that should have few terms.
    pub corner: Option<usize>,
    /// Whether the equations see the parameters from another origin.
    pub is_moved: bool,
    pub story: Vec<String>,
    /// A random value of each input.
    point: Vec<Fp>,
    rng: Rng,
}

/// The names of some entries, without their subscripts.
pub(crate) fn listed<'n>(names: impl IntoIterator<Item = &'n str>) -> String {
    let names = names.into_iter().map(|name| name.split('[').next().unwrap_or(name)).unique().collect_vec();
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// The degree of a monomial in the variables at these places.
pub(super) fn degree_in(monomial: &Monomial, places: &[usize]) -> i32 {
    places.iter().map(|&at| monomial.0[at]).sum()
}

/// Whether any of the variables at these places occurs.
pub(super) fn mentions(polynomial: &Poly, places: &[usize]) -> bool {
    polynomial.monomials().any(|monomial| degree_in(monomial, places) > 0)
}

impl<'m> Form<'m> {
    pub fn new(model: &'m System) -> Option<Self> {
        let (own, mut rng) = (model.clone().without_factors(), random::seeded(0));
        let mut point = model.free_parameters(&mut rng).ok()?;
        point.extend(model.unknowns().iter().map(|_| Fp::random(&mut rng)));
        let mut graph = own.graph.clone();
        let variable = |(index, name): (usize, &String)| {
            let is_free = model.model.constrained.iter().all(|group| !group.members.contains(&index));
            let (input, unit) = (model.inputs + index, is_free.then(|| listed([&name[..]])));
            Variable { input, name: name.clone(), definition: graph.input(input), unit }
        };
        let variables = model.unknowns().iter().enumerate().map(variable).collect_vec();
        let nodes = variables.iter().map(|variable| variable.definition).collect_vec();
        let equations = own.equation_nodes(&mut graph)[..model.model.stated].to_vec();
        let nonzero =
            own.nonzero.iter().map(|p| graph.horner(&p.filter_map(|c| Some(c.re)), &nodes)).collect();
        let mut groups = model.model.constrained.clone();
        groups.iter_mut().flat_map(|group| &mut group.members).for_each(|member| *member += model.inputs);
        let (conditions, outputs) = (own.written.conditions, own.written.outputs);
        let form = Self {
            model,
            graph,
            variables,
            groups,
            equations,
            polynomials: Vec::new(),
            nonzero,
            suspects: Vec::new(),
            answers: Answers { conditions, outputs, declared: own.model.declared },
            signs: Vec::new(),
            copies: 1,
            corner: None,
            is_moved: false,
            story: Vec::new(),
            point,
            rng,
        };
        form.settled(&[], None)
    }

    pub fn inputs(&self) -> Vec<usize> {
        self.variables.iter().map(|variable| variable.input).collect()
    }

    pub fn nodes(&mut self, inputs: &[usize]) -> Vec<Value> {
        inputs.iter().map(|&input| self.graph.input(input)).collect()
    }

    /// The node of each variable.
    pub fn variable_nodes(&mut self) -> Vec<Value> {
        self.nodes(&self.inputs())
    }

    /// The places of these inputs among the variables.
    pub fn places(&self, inputs: &[usize]) -> Vec<usize> {
        inputs.iter().filter_map(|&input| self.variables.iter().position(|own| own.input == input)).collect()
    }

    /// The places of the variables that are of no kind.
    pub fn free(&self) -> Vec<usize> {
        let is_free =
            |&at: &usize| self.groups.iter().all(|group| !group.members.contains(&self.variables[at].input));
        (0..self.variables.len()).filter(is_free).collect()
    }

    pub fn names(&self, places: &[usize]) -> String {
        let name = |&at: &usize| {
            let Variable { input, name, .. } = &self.variables[at];
            &self.groups.iter().find(|group| group.members.contains(input)).map_or(name, |group| &group.name)
                [..]
        };
        listed(places.iter().map(name))
    }

    /// Each rotation and its transpose: the index of its group, and the places of its entries by rows.
    pub fn rotations(&self) -> Vec<(usize, [usize; 9])> {
        let rotations = self.groups.iter().enumerate().filter(|(_, group)| group.kind == Kind::Rotation);
        let views = |(index, group): (usize, &Constrained)| {
            let places = self.places(&group.members);
            [|at| at, |at| at % 3 * 3 + at / 3]
                .map(|place| (index, std::array::from_fn(|at| places[place(at)])))
        };
        rotations.flat_map(views).collect()
    }

    /// The inputs at these places, each with its value.
    pub fn paired(&self, places: &[usize], values: &[Value]) -> Vec<(usize, Value)> {
        places.iter().map(|&at| self.variables[at].input).zip(values.iter().copied()).collect()
    }

    /// Whether `nonzero` uses a variable at one of these places.
    pub fn is_guarded(&self, places: &[usize]) -> bool {
        let varies = self.graph.dependent(|input| places.iter().any(|&at| self.variables[at].input == input));
        self.nonzero.iter().any(|value| varies[value.node as usize])
    }

    fn new_input(&mut self) -> (usize, Value) {
        self.point.push(Fp::random(&mut self.rng));
        (self.point.len() - 1, self.graph.input(self.point.len() - 1))
    }

    /// Adds a variable, whose `value` is given in the others.
    pub fn introduce(&mut self, name: &str, value: Value, unit: Option<String>) -> Option<Value> {
        let definitions =
            self.variables.iter().map(|variable| (variable.input, variable.definition)).collect_vec();
        let definition = self.graph.substitute(&[value], &definitions)?[0];
        let (input, node) = self.new_input();
        self.variables.push(Variable { input, name: name.to_owned(), definition, unit });
        Some(node)
    }

    /// Adds the entries of something of a kind.
    pub fn introduce_group(&mut self, kind: Kind, name: &str, values: &[Value]) -> Option<Vec<Value>> {
        let entry =
            |(at, &value): (usize, &Value)| self.introduce(&format!("{name}[{}]", at + 1), value, None);
        let nodes: Vec<Value> = values.iter().enumerate().map(entry).collect::<Option<_>>()?;
        let members = self.inputs().split_off(self.variables.len() - values.len());
        self.groups.push(Constrained { kind, name: name.to_owned(), members });
        Some(nodes)
    }

    /// A factor that is 1 for one root of the model and −1 for another.
    pub fn sign(&mut self) -> Value {
        let (input, node) = self.new_input();
        self.signs.push(input);
        node
    }

    /// Their values at a random point.
    pub fn sampled(&self, values: &[Value]) -> Option<Vec<Fp>> {
        self.graph.evaluate(&self.point, values)
    }

    /// `values` as polynomials in the variables, without the terms that vanish for parameters of their kinds.
    pub fn expand(&mut self, values: &[Value]) -> Option<Vec<Poly>> {
        let polynomials = self.graph.expand(values, &self.inputs())?;
        let coefficients = polynomials.iter().flat_map(|p| &p.terms).map(|term| term.1).collect_vec();
        let mut samples = self.sampled(&coefficients)?.into_iter();
        Some(
            polynomials
                .iter()
                .map(|p| p.filter_map(|&c| samples.next().filter(|x| !x.is_zero()).map(|_| c)))
                .collect(),
        )
    }

    /// The node of a polynomial in the first variables.
    pub fn node_of(&mut self, polynomial: &Poly) -> Value {
        let mut nodes = self.variable_nodes();
        nodes.truncate(polynomial.terms.first().map_or(0, |term| term.0.0.len()));
        self.graph.horner(polynomial, &nodes)
    }

    /// A polynomial of degree one in the variables at `places`, as the coefficient of each and then the rest.
    pub fn affine(&mut self, polynomial: &Poly, places: &[usize]) -> Vec<Value> {
        let n = polynomial.terms.first().map_or(0, |term| term.0.0.len());
        let factors = places.iter().map(|&at| Monomial::variable(n, at)).chain([Monomial::one(n)]);
        let part = |factor: Monomial| {
            let own =
                polynomial.terms.iter().filter(|(m, _)| places.iter().all(|&at| m.0[at] == factor.0[at]));
            Poly { terms: own.map(|(m, c)| (m / &factor, *c)).collect() }
        };
        factors.map(part).collect_vec().iter().map(|part| self.node_of(part)).collect()
    }

    /// Makes the equations of a group's kind ordinary ones.
    pub fn dissolve(&mut self, group: usize) {
        let Constrained { kind, members, .. } = self.groups.remove(group);
        let entries = self.nodes(&members);
        let relations = kind.relations(&mut self.graph, &entries);
        self.equations.extend(relations);
    }

    /// Puts values in the place of variables, everywhere.
    pub fn substituted(mut self, solved: &[(usize, Value)], story: Option<String>) -> Option<Self> {
        for list in [&mut self.equations, &mut self.nonzero, &mut self.suspects] {
            *list = self.graph.substitute(list, solved)?;
        }
        self.settled(solved, story)
    }

    /// Ends a move, which has replaced the equations, and has `solved` some variables in terms of the others.
    pub fn settled(self, solved: &[(usize, Value)], story: Option<String>) -> Option<Self> {
        self.moved(&[], solved, story)
    }

    /// The same, where some inputs are `moved` in the equations alone.
    pub fn moved(
        mut self,
        moved: &[(usize, Value)],
        solved: &[(usize, Value)],
        story: Option<String>,
    ) -> Option<Self> {
        let is_solved = |input: usize| solved.iter().any(|pair| pair.0 == input);
        self.variables.retain(|variable| !is_solved(variable.input));
        self.groups.retain(|group| !group.members.iter().any(|&member| is_solved(member)));
        self.signs.retain(|&sign| !is_solved(sign));
        self.is_moved |= !moved.is_empty();
        self.story.extend(story);
        let Answers { conditions, outputs, declared } = &mut self.answers;
        for list in [conditions, outputs, declared] {
            *list = self.graph.substitute(list, solved)?;
        }
        let is_stale = self.graph.dependent(is_solved);
        self.suspects.retain(|suspect| !is_stale[suspect.node as usize]);
        self.renew(moved, false)?;
        super::tidy::tidy(&mut self)?;
        Some(self)
    }

    /// Copies what is in use to a new graph. A graph keeps the first way in which a function was written, so this is
    /// how a better way comes to count. In the equations, parameters are `moved`; with `is_flat` the equations are
    /// written anew from their terms.
    pub fn renew(&mut self, moved: &[(usize, Value)], is_flat: bool) -> Option<()> {
        let (mut graph, old) = (Graph::new(), &self.graph);
        // What is no longer a variable can only be left where it cancels.
        let live = [(0..self.model.inputs).collect(), self.inputs(), self.signs.clone()].concat();
        let input = |index| if live.contains(&index) { graph.input(index) } else { Value::ZERO };
        let mut in_equations = (0..self.point.len()).map(input).collect_vec();
        // The answers may divide by it.
        let inputs =
            in_equations.iter().map(|&node| if node.is_zero() { Value::ONE } else { node }).collect_vec();
        for &(input, value) in moved {
            in_equations[input] = graph.import(old, &inputs, &[value])?[0];
        }
        if is_flat {
            let nodes = self.variables.iter().map(|variable| inputs[variable.input]).collect_vec();
            let flat = |polynomial: &Poly| {
                let coefficients = polynomial.terms.iter().map(|term| term.1).collect_vec();
                let mut copies = graph.import(old, &in_equations, &coefficients)?.into_iter();
                Some(graph.horner(&polynomial.filter_map(|_| copies.next()), &nodes))
            };
            self.equations = self.polynomials.iter().map(flat).collect::<Option<_>>()?;
        } else {
            self.equations = graph.import(old, &in_equations, &self.equations)?;
        }
        for list in [&mut self.nonzero, &mut self.suspects] {
            *list = graph.import(old, &in_equations, list)?;
        }
        let Answers { conditions, outputs, declared } = &mut self.answers;
        for list in [conditions, outputs, declared] {
            *list = graph.import(old, &inputs, list)?;
        }
        let definitions = self.variables.iter().map(|variable| variable.definition).collect_vec();
        let definitions = graph.import(old, &[], &definitions)?;
        self.variables.iter_mut().zip(definitions).for_each(|(variable, own)| variable.definition = own);
        self.graph = graph;
        self.polynomials = self.expand(&self.equations.clone())?;
        Some(())
    }

    /// The matrix of the variables at these places.
    pub fn matrix(&mut self, places: &[usize; 9]) -> Matrix {
        places.map(|at| self.graph.input(self.variables[at].input))
    }

    /// a·bᵀ.
    pub fn times_transpose(&mut self, a: &Matrix, b: &Matrix) -> Matrix {
        self.graph.compose(a, &transposed(b))
    }
}
