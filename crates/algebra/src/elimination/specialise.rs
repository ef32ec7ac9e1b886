//! A system modulo a prime, with its symbols at a point or along a line.

use super::{Problem, Stop};
use crate::algebra::graph::{Node, Value};
use crate::algebra::groebner::saturating_generators;
use crate::algebra::{Budget, ComplexRational, Field, Fp, Modulus, Monomial, Polynomial, dense};
use crate::sort::Sort;
use crate::{Error, Result};

/// The work of one operation on fractions, and of one term of a generator.
const OPERATION_WORK: usize = 150;
const TERM_WORK: usize = 250;

/// The expression graph of the coefficients, split into numbers and what depends on the symbols.
pub(super) struct Program<'a> {
    pub problem: &'a Problem<'a>,
    /// The nodes that depend on no symbol, each with its exact value unless an operation gives it.
    numbers: Vec<(usize, Option<ComplexRational>)>,
    /// The others.
    symbolic: Vec<usize>,
    /// The parameter entries that have no value and that some coefficient depends on.
    pub symbols: Vec<usize>,
}

impl<'a> Program<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Result<Self> {
        let Problem { graph, inputs, .. } = problem;
        let terms = problem.equations.iter().chain(&problem.nonzero).flat_map(|f| &f.terms);
        let needed = graph.needed(&terms.flat_map(|term| term.1).collect::<Vec<_>>());
        let mut program = Self { problem, numbers: Vec::new(), symbolic: Vec::new(), symbols: Vec::new() };
        let (mut varies, mut roots) = (vec![false; needed.len()], Vec::new());
        for (index, node) in graph.nodes().iter().enumerate().filter(|(index, _)| needed[*index]) {
            varies[index] = node.operands().any(|operand| varies[operand.node as usize]);
            let value = match *node {
                Node::Constant(ref value) => Some((**value).clone().into()),
                Node::Input(input) if inputs[input].is_none() => {
                    varies[index] = true;
                    program.symbols.push(input);
                    None
                }
                Node::Input(input) => inputs[input].clone(),
                Node::Sqrt(_) | Node::Scale(_) if varies[index] => {
                    return Err(Error::input(
                        "`null` and `rescale` take square roots, so their parameters cannot stay symbols",
                    )
                    .with_help("give values to those parameters"));
                }
                Node::Sqrt(_) | Node::Scale(_) => {
                    roots.push((program.numbers.len(), Value { node: index as u32, negated: false }));
                    None
                }
                _ => None,
            };
            if varies[index] { program.symbolic.push(index) } else { program.numbers.push((index, value)) }
        }
        let (places, roots): (Vec<usize>, Vec<Value>) = roots.into_iter().unzip();
        let given: Vec<ComplexRational> =
            inputs.iter().map(|input| input.clone().unwrap_or_default()).collect();
        let values = graph.evaluate(&given, &roots).ok_or_else(Self::by_zero)?;
        places.into_iter().zip(values).for_each(|(place, value)| program.numbers[place].1 = Some(value));
        Ok(program)
    }

    pub fn by_zero() -> Error {
        Error::input("these values make a denominator zero, or a coefficient too long to hold")
    }

    pub fn is_real(&self) -> bool {
        let mut terms = self.problem.equations.iter().chain(&self.problem.nonzero).flat_map(|f| &f.terms);
        terms.all(|term| term.1[1].is_zero()) && self.values().all(|value| value.im == Default::default())
    }

    /// The numbers that it starts from.
    pub fn values(&self) -> impl Iterator<Item = &ComplexRational> {
        self.numbers.iter().flat_map(|number| &number.1)
    }

    /// The program modulo a prime, in which the imaginary unit is `i`.
    pub fn modulo(&'a self, field: Modulus, i: Fp, budget: &mut Budget) -> Result<Specialiser<'a>, Stop> {
        let nodes = self.problem.graph.nodes();
        budget.spend(20 * nodes.len() + 1000 * self.values().count())?;
        let mut values = vec![Fp::ZERO; nodes.len()];
        for (index, exact) in &self.numbers {
            values[*index] = match exact {
                Some(value) => field.image(value, i).ok_or(Stop::Unlucky)?,
                None => operate(field, &nodes[*index], &values)?,
            };
        }
        Ok(Specialiser { program: self, field, i, values })
    }
}

fn read(field: Modulus, values: &[Fp], at: Value) -> Fp {
    if at.negated { field.negative(&values[at.node as usize]) } else { values[at.node as usize] }
}

fn operate(field: Modulus, node: &Node, values: &[Fp]) -> Result<Fp, Stop> {
    let read = |at| read(field, values, at);
    match *node {
        Node::Add(a, b) => Ok(field.add(&read(a), &read(b))),
        Node::Mul(a, b) => Ok(field.mul(&read(a), &read(b))),
        Node::Reciprocal(a) if !read(a).is_zero() => Ok(field.inverse(&read(a))),
        _ => Err(Stop::ByZero),
    }
}

/// A rational function of the parameter t of a line.
#[derive(Clone, Default)]
struct Fraction {
    above: Vec<Fp>,
    /// Empty for 1.
    below: Vec<Fp>,
}

impl Fraction {
    fn denominator(&self) -> &[Fp] {
        if self.below.is_empty() { &[Fp::ONE] } else { &self.below }
    }

    /// With `above` over the product of two denominators, in lowest terms.
    fn over(field: Modulus, above: Vec<Fp>, [a, b]: [&Self; 2]) -> Self {
        if a.below.is_empty() && b.below.is_empty() {
            return Self { above, below: Vec::new() };
        }
        let below = dense::product(field, a.denominator(), b.denominator());
        let common = dense::gcd(field, below.clone(), above.clone());
        Self { above: dense::divide(field, above, &common).0, below: dense::divide(field, below, &common).0 }
    }

    fn plus_multiple(&self, field: Modulus, factor: Fp, other: &Self) -> Self {
        let [left, right] =
            [[self, other], [other, self]].map(|[a, b]| dense::product(field, &a.above, b.denominator()));
        Self::over(field, dense::plus_multiple(field, left, factor, &right), [self, other])
    }
}

pub(super) struct Specialiser<'a> {
    program: &'a Program<'a>,
    pub field: Modulus,
    i: Fp,
    /// Of each node.
    values: Vec<Fp>,
}

impl Specialiser<'_> {
    fn symbol(&self, input: usize) -> usize {
        self.program
            .symbols
            .iter()
            .position(|&symbol| symbol == input)
            .expect("each input that varies is a symbol")
    }

    /// The number of unknowns and the generators of the saturated ideal, with the symbols at `point`.
    pub fn at(&mut self, point: &[Fp], budget: &mut Budget) -> Result<(usize, Vec<Polynomial<Fp>>), Stop> {
        let (problem, field) = (self.program.problem, self.field);
        budget.spend(10 * self.program.symbolic.len())?;
        for &index in &self.program.symbolic {
            self.values[index] = match problem.graph.nodes()[index] {
                Node::Input(input) => point[self.symbol(input)],
                ref node => operate(field, node, &self.values)?,
            };
        }
        let value = |&[re, im]: &[Value; 2]| {
            let imaginary = field.mul(&self.i, &read(field, &self.values, im));
            Some(field.add(&read(field, &self.values, re), &imaginary)).filter(|c| !c.is_zero())
        };
        let [equations, nonzero] = [&problem.equations, &problem.nonzero]
            .map(|list| list.iter().map(|f| f.filter_map(value)).collect::<Vec<_>>());
        self.saturated(problem.unknowns, &equations, &nonzero, budget)
    }

    /// The same with the symbols at `point` + t·`direction`, where t is an unknown after the system's own. A value of t
    /// at which a denominator vanishes is excluded.
    pub fn along(
        &self,
        point: &[Fp],
        direction: &[Fp],
        budget: &mut Budget,
    ) -> Result<(usize, Vec<Polynomial<Fp>>), Stop> {
        let (problem, field, n) = (self.program.problem, self.field, self.program.problem.unknowns);
        let (mut fractions, mut poles) = (vec![None; self.values.len()], vec![Fp::ONE]);
        let fraction = |fractions: &[Option<Fraction>], at: Value| {
            let number =
                || Fraction { above: dense::trimmed(vec![self.values[at.node as usize]]), below: Vec::new() };
            let mut fraction = fractions[at.node as usize].clone().unwrap_or_else(number);
            fraction.above.iter_mut().filter(|_| at.negated).for_each(|c| *c = field.negative(c));
            fraction
        };
        let multiple = |common: Vec<Fp>, other: &[Fp]| {
            let missing =
                dense::divide(field, other.to_vec(), &dense::gcd(field, common.clone(), other.to_vec())).0;
            dense::product(field, &common, &missing)
        };
        for &index in &self.program.symbolic {
            let read = |at| fraction(&fractions, at);
            let result = match problem.graph.nodes()[index] {
                Node::Input(input) => {
                    let symbol = self.symbol(input);
                    Fraction {
                        above: dense::trimmed(vec![point[symbol], direction[symbol]]),
                        below: Vec::new(),
                    }
                }
                Node::Add(a, b) => read(a).plus_multiple(field, Fp::ONE, &read(b)),
                Node::Mul(a, b) => {
                    let (a, b) = (read(a), read(b));
                    Fraction::over(field, dense::product(field, &a.above, &b.above), [&a, &b])
                }
                Node::Reciprocal(a) if !read(a).above.is_empty() => {
                    poles = multiple(poles, &read(a).above);
                    Fraction { above: read(a).denominator().to_vec(), below: read(a).above }
                }
                _ => return Err(Stop::ByZero),
            };
            budget.spend(OPERATION_WORK + (result.above.len() + 8 * result.below.len()).pow(2))?;
            fractions[index] = Some(result);
        }

        let in_t = |own: &Monomial, coefficients: Vec<Fp>| {
            let terms = (0..).zip(coefficients).filter(|(_, c)| !c.is_zero());
            terms.map(|(power, c)| (Monomial([&own.0[..], &[power]].concat()), c)).collect::<Vec<_>>()
        };
        let cleared = |f: &Polynomial<[Value; 2]>| {
            let join = |&[re, im]: &[Value; 2]| {
                fraction(&fractions, re).plus_multiple(field, self.i, &fraction(&fractions, im))
            };
            let parts: Vec<Fraction> = f.terms.iter().map(|term| join(&term.1)).collect();
            let below = parts.iter().filter(|part| !part.below.is_empty());
            let common = below.fold(vec![Fp::ONE], |common, part| multiple(common, &part.below));
            let whole = |part: Fraction| match part.below.is_empty() {
                true => dense::product(field, &part.above, &common),
                false => dense::divide(field, dense::product(field, &part.above, &common), &part.below).0,
            };
            let mut terms: Vec<_> =
                f.monomials().zip(parts).flat_map(|(own, part)| in_t(own, whole(part))).collect();
            terms.order_by(|a, b| b.0.cmp(&a.0));
            Polynomial { terms }
        };
        let [equations, mut nonzero] =
            [&problem.equations, &problem.nonzero].map(|list| list.iter().map(cleared).collect::<Vec<_>>());
        if poles.len() > 1 {
            nonzero.push(Polynomial { terms: in_t(&Monomial::one(n), poles).into_iter().rev().collect() });
        }
        self.saturated(n + 1, &equations, &nonzero, budget)
    }

    fn saturated(
        &self,
        unknowns: usize,
        equations: &[Polynomial<Fp>],
        nonzero: &[Polynomial<Fp>],
        budget: &mut Budget,
    ) -> Result<(usize, Vec<Polynomial<Fp>>), Stop> {
        budget.spend(TERM_WORK * equations.iter().chain(nonzero).map(|f| f.terms.len()).sum::<usize>())?;
        Ok((
            unknowns + nonzero.len(),
            saturating_generators(unknowns, equations, nonzero, &self.field.integer(-1)),
        ))
    }
}
