//! Scenes: consistent random instances with their true root.
//!
//! A scene is an expression graph whose inputs are random draws, so the same description is evaluated in
//! the prime field and in floating point.

use itertools::Itertools;
use rand::RngExt;

use super::Kind;
use super::evaluate::{Binding, Evaluator};
use super::scalar::Scalar;
use super::syntax::{Declaration, Expression, Form, Statement};
use crate::algebra::Fp;
use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Node, Value};
use crate::random::{self, Rng};
use crate::{Error, Result};

/// Draws tried before a scene counts as impossible. Each square root fails in half of the prime field's.
const ATTEMPTS: usize = 4096;
/// After so many partial draws, all is drawn anew.
const RESTART: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Draw {
    /// From 0 to 1.
    Uniform,
    Normal,
}

impl Draw {
    fn real(self, rng: &mut Rng) -> f64 {
        match self {
            Self::Uniform => rng.random(),
            Self::Normal => random::normal(rng),
        }
    }
}

/// A scene while it is being read.
pub(super) struct Drawing {
    draws: Vec<Draw>,
    /// The entries of the parameters, then of the unknowns, as far as they have been assigned or read.
    entries: Vec<Option<Value>>,
    /// The places of the entries that together are of one kind.
    kinds: Vec<(Kind, Vec<usize>)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Scene {
    /// Its inputs are the draws.
    pub graph: Graph,
    pub draws: Vec<Draw>,
    /// The parameters, then the true root if the scene gives one.
    pub outputs: Vec<Value>,
    /// The square roots that the coefficients take of those parameters.
    roots: Vec<Value>,
    /// What must be positive in a real draw.
    conditions: Vec<Value>,
}

impl Scene {
    /// Restricts its real draws to roots that meet the `conditions` of another `graph`.
    pub fn require(&mut self, graph: &Graph, conditions: &[Value]) {
        self.conditions = self.graph.import(graph, &self.outputs, conditions).unwrap_or_default();
    }

    /// Restricts it to parameters at which the square `roots` of another `graph` exist.
    pub fn admit(&mut self, graph: &Graph, roots: &[Value]) {
        self.roots = self.graph.import(graph, &self.outputs, roots).unwrap_or_default();
    }

    /// Each square root that a draw needs, in order, with the draws that it depends on and that fewest others do.
    fn remedies(&self, wanted: &[Value]) -> (Vec<Value>, Vec<Vec<usize>>) {
        let (nodes, needed) = (self.graph.nodes(), self.graph.needed(wanted));
        let is_root = |&index: &usize| needed[index] && matches!(nodes[index], Node::Sqrt(_));
        let roots = (0..nodes.len())
            .filter(is_root)
            .map(|node| Value { node: node as u32, negated: false })
            .collect_vec();
        let draws_of = |root: &Value| {
            let inputs =
                nodes.iter().zip(self.graph.needed(&[*root])).filter_map(|(node, needed)| match node {
                    Node::Input(index) if needed => Some(*index),
                    _ => None,
                });
            inputs.collect_vec()
        };
        let draws = roots.iter().map(draws_of).collect_vec();
        let users = draws.iter().flatten().copied().counts();
        (roots, draws.into_iter().map(|draws| draws.into_iter().min_set_by_key(|draw| users[draw])).collect())
    }

    /// Where the coefficients take square roots, they may take many, and then one that fails has only its own draws
    /// repeated (Moser and Tardos, A Constructive Proof of the General Lovász Local Lemma, 2010).
    fn sample<T: Arithmetic>(&self, conditions: &[Value], mut draw: impl FnMut(Draw) -> T) -> Result<Vec<T>> {
        let wanted = [&self.outputs[..], &self.roots, conditions].concat();
        let mut is_unmet = false;
        let (mut inputs, mut remedies): (Vec<T>, _) = (Vec::new(), None);
        for attempt in 0..ATTEMPTS {
            let mut repeated = None;
            if !self.roots.is_empty() && attempt % RESTART != 0 {
                let (roots, draws) = remedies.get_or_insert_with(|| self.remedies(&wanted));
                let failed = self.graph.evaluate_each(&inputs, roots).iter().position(Option::is_none);
                repeated = failed.map(|failed| &draws[failed]);
            }
            match repeated {
                Some(draws) => draws.iter().for_each(|&index| inputs[index] = draw(self.draws[index])),
                None => inputs = self.draws.iter().map(|&kind| draw(kind)).collect(),
            }
            if let Some(mut values) = self.graph.evaluate(&inputs, &wanted) {
                is_unmet = values
                    .iter()
                    .rev()
                    .take(conditions.len())
                    .any(|value| value.exceeds_zero() != Some(true));
                if !is_unmet {
                    values.truncate(self.outputs.len());
                    return Ok(values);
                }
            }
        }
        if is_unmet {
            let error = Error::input("the scene's root does not meet `require`");
            return Err(error.with_help("draw the unknowns so that the conditions hold, at least often"));
        }
        let help = "it divides by zero or takes the root of a non-square; prefer `rescale` and `direction` to `sqrt`";
        Err(Error::input("the scene cannot be drawn").with_help(help))
    }

    /// Whether at least one real draw in fifty meets the conditions.
    pub fn is_easy(&self) -> bool {
        let rng = &mut random::seeded(0);
        let holds = |_: &usize| {
            let inputs = self.draws.iter().map(|draw| draw.real(rng)).collect_vec();
            let values =
                self.graph.evaluate(&inputs, &[&self.conditions[..], &self.roots, &self.outputs].concat());
            values.is_some_and(|values| values[..self.conditions.len()].iter().all(|&value| value > 0.0))
        };
        (0..500).filter(holds).nth(10).is_some()
    }

    pub fn modular(&self, rng: &mut Rng) -> Result<Vec<Fp>> {
        self.sample(&[], |_| Fp::random(rng))
    }

    pub fn real(&self, rng: &mut Rng) -> Result<Vec<f64>> {
        self.sample(&self.conditions, |draw| draw.real(rng))
    }
}

/// Reads a scene. Without statements it draws every parameter from the normal distribution.
pub(super) fn build<'a>(
    source: &'a str,
    [params, unknowns]: [&[&'a Declaration<'a>]; 2],
    main: &'a [Statement<'a>],
    statements: &'a [Statement<'a>],
    draws_unknowns: bool,
) -> Result<Scene> {
    let mut evaluator = Evaluator::new(source, 0);
    let (mut count, mut kinds) = (0, Vec::new());
    for declaration in params.iter().chain(unknowns) {
        let (rows, columns) = super::dimensions(&declaration.shape);
        evaluator.bind(&declaration.name, Binding::Drawn(count, rows, columns))?;
        for kind in declaration.kind.into_iter() {
            let parts = kind.parts(&declaration.shape).into_iter();
            kinds.extend(parts.map(|part| (kind, part.into_iter().map(|at| count + at).collect_vec())));
        }
        count += rows * columns;
    }
    evaluator.scene = Some(Drawing { draws: Vec::new(), entries: vec![None; count], kinds: kinds.clone() });
    for statement in main {
        if let Statement::Let(definition) = statement {
            evaluator.bind(&definition.name, Binding::Definition(definition))?;
        }
    }
    for statement in statements {
        evaluator.repeat(statement, &mut |evaluator, statement| {
            let misplaced = match statement {
                Statement::Let(definition) => return evaluator.define(definition),
                Statement::Equation(target, Some(value)) => {
                    let result = evaluator.assign(target, value);
                    return evaluator.located(&target.span, result);
                }
                Statement::Equation(expression, None) | Statement::Hide(expression) => &expression.span,
                Statement::Nonzero(expressions) => &expressions[0].span,
                Statement::Unknowns(declared) | Statement::Params(declared) => &declared[0].name.span,
                Statement::Require(chains) => &chains[0][0].1.span,
                Statement::Output(outputs) => &outputs[0].name.span,
                Statement::For(repeated) => &repeated.index.span,
            };
            let error = Error::input("a scene holds only `let` and `name = value`")
                .with_help("move this above `scene`");
            evaluator.located(misplaced, Err(error))
        })?;
    }
    let parameters: usize = params.iter().map(|declared| declared.shape.iter().product::<usize>()).sum();
    let has_root = draws_unknowns || evaluator.drawing().entries[parameters..].iter().any(Option::is_some);
    let entries = (0..if has_root { count } else { parameters }).map(|at| evaluator.declared_value(at));
    let mut outputs: Vec<Vec<Value>> = entries.map_ok(|value| vec![value]).try_collect()?;
    let graph = &mut evaluator.ring.graph;
    for (kind, part) in kinds.iter().filter(|(_, part)| has_root && part[0] >= parameters) {
        let entries = part.iter().map(|&at| outputs[at][0]).collect_vec();
        if *kind == Kind::Angle {
            outputs[part[0]] = graph.cos_sin(entries[0]).to_vec();
        } else if *kind == Kind::Projective {
            let excess = kind.relations(graph, &entries)[0];
            let size = graph.add(excess, Value::ONE);
            let factor = graph.reciprocal(size).unwrap_or(Value::ZERO);
            part.iter().zip(entries).for_each(|(&at, entry)| outputs[at][0] = graph.mul(entry, factor));
        }
    }
    let outputs = outputs.concat();
    let draws = std::mem::take(&mut evaluator.drawing().draws);
    Ok(Scene { graph: evaluator.ring.graph, draws, outputs, roots: Vec::new(), conditions: Vec::new() })
}

impl<'a> Evaluator<'a> {
    fn drawing(&mut self) -> &mut Drawing {
        self.scene.as_mut().expect("only a scene binds drawn names and admits random functions")
    }

    fn draw_value(&mut self, draw: Draw) -> Value {
        let index = self.drawing().draws.len();
        self.drawing().draws.push(draw);
        self.ring.graph.input(index)
    }

    pub fn draw(&mut self, draw: Draw) -> Scalar {
        let value = self.draw_value(draw);
        self.ring.real(value)
    }

    fn kind_at(&mut self, at: usize) -> Option<(Kind, Vec<usize>)> {
        self.drawing().kinds.iter().find(|(_, part)| part.contains(&at)).cloned()
    }

    fn set_entry(&mut self, at: usize, value: Value) -> Result<()> {
        if self.drawing().entries[at].replace(value).is_some() {
            let help = "a name that is read before it is assigned is drawn at random; assign it once, before any use";
            return Err(Error::input("this has a value already").with_help(help));
        }
        if matches!(self.kind_at(at), Some((Kind::Angle, _))) {
            self.ring.add_angle(value);
        }
        Ok(())
    }

    fn declared_value(&mut self, at: usize) -> Result<Value> {
        if let Some(value) = self.drawing().entries[at] {
            return Ok(value);
        }
        let (part, drawn) = match self.kind_at(at) {
            Some((Kind::Rotation, part)) => (part, self.random_rotation()?.entries),
            Some((Kind::Unit, part)) => (part.clone(), self.random_direction(part.len())?.entries),
            Some((Kind::Angle, part)) => {
                let (share, graph) = (self.draw_value(Draw::Uniform), &mut self.ring.graph);
                let (two, pi) = (graph.integer(2), graph.pi());
                let centred = graph.mul_add(two, share, -Value::ONE);
                let angle = graph.mul(centred, pi);
                (part, vec![self.ring.real(angle)])
            }
            _ => (vec![at], vec![self.draw(Draw::Normal)]),
        };
        for (&place, entry) in part.iter().zip(&drawn) {
            let partly =
                |_| Error::input("a scene gives a rotation or a unit vector only in part").at_line(1);
            self.set_entry(place, self.ring.known(entry)?).map_err(partly)?;
        }
        self.declared_value(at)
    }

    /// An entry of a parameter or an unknown, drawn now if it has no value yet.
    pub fn declared_entry(&mut self, at: usize) -> Result<Scalar> {
        let value = self.declared_value(at)?;
        Ok(self.ring.real(value))
    }

    fn assign(&mut self, target: &'a Expression<'a>, value: &'a Expression<'a>) -> Result<()> {
        let (name, subscripts) = match &target.form {
            Form::Index(operand, subscripts) => (&operand.form, Some(subscripts)),
            whole => (whole, None),
        };
        let binding = if let Form::Name(name) = name { self.names.get(name) } else { None };
        let Some(&Binding::Drawn(first, rows, columns)) = binding else {
            let error = Error::input("a scene can assign only to parameters and unknowns");
            return Err(error.with_help("define other names with `let`, and put equations above `scene`"));
        };
        let (down, across) =
            subscripts.map_or(Ok((0..rows, 0..columns)), |s| self.block(s, rows, columns))?;
        let value = self.evaluate(value)?;
        if (value.rows, value.columns) != (down.len(), across.len()) {
            let wanted = super::matrix::describe(down.len(), across.len());
            return Err(Error::input(format!(
                "the shapes do not fit: this is {wanted}, its value {}",
                value.shape()
            )));
        }
        for (k, entry) in value.entries.iter().enumerate() {
            let entry = self.ring.known(entry).map_err(|_| Error::input("a scene's values must be real"))?;
            let at = first + (down.start + k / across.len()) * columns + across.start + k % across.len();
            self.set_entry(at, entry)?;
        }
        Ok(())
    }
}
