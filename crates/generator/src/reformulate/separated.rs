//! Equations f(A) = g(B) between two sets of angles, of degree one in each, as a closed chain of joints gives.
//!
//! Any polynomial φ gives another equation φ(f) = φ(g). Those that are again of degree one in each angle are found in
//! the prime field. With them there are enough to eliminate the monomials of B as if they were linear unknowns. For a
//! general arm of six joints these are the fourteen equations of Raghavan and Roth (Inverse Kinematics of the General 6R
//! Manipulator and Related Linkages, 1993).

use itertools::{Either, Itertools, iproduct};

use super::form::{Form, Poly, degree_in, mentions};
use super::orthogonal::{nearest, null_space, scale_of, transposed};
use crate::algebra::echelon::Echelon;
use crate::algebra::evaluation::Arithmetic;
use crate::algebra::graph::{Graph, Node, Value};
use crate::algebra::{Fp, Monomial};
use crate::problem::Kind;
use crate::random::{self, Rng};

/// The degree of φ, and the most equations and angles on one side for which it is sought.
const DEGREE: usize = 3;
const MOST_EQUATIONS: usize = 6;
const MOST_ANGLES: usize = 3;
/// φ must do for so many random instances, so that its coefficients are constants.
const INSTANCES: usize = 3;

/// The inputs of a cosine and a sine.
type Circle = [usize; 2];

/// One side of the equations, and its angles.
struct Side {
    values: Vec<Value>,
    circles: Vec<Circle>,
}

/// The two sides of the `equations` as they were written, the one with more angles first.
fn sides(form: &Form, equations: &[Value], circles: &[Circle]) -> Option<[Side; 2]> {
    let uses =
        circles.iter().map(|circle| form.graph.dependent(|input| circle.contains(&input))).collect_vec();
    let support = |value: Value| (0..circles.len()).filter(|&at| uses[at][value.node as usize]).collect_vec();
    let halves = |equation: &Value| match form.graph.nodes()[equation.node as usize] {
        Node::Add(a, b) => Some([a, -b]),
        _ => None,
    };
    let mut pairs: Vec<[Value; 2]> = equations.iter().map(halves).collect::<Option<_>>()?;
    let first = pairs.iter().flatten().map(|&half| support(half)).max_by_key(Vec::len)?;
    for pair in &mut pairs {
        if support(pair[1]).iter().any(|at| first.contains(at)) {
            pair.reverse();
        }
        let belongs = |side: usize| support(pair[side]).iter().all(|at| first.contains(at) == (side == 0));
        (belongs(0) && belongs(1)).then_some(())?;
    }
    let sides = [0, 1].map(|side| Side {
        values: pairs.iter().map(|pair| pair[side]).collect(),
        circles: (0..circles.len())
            .filter(|at| first.contains(at) == (side == 0))
            .map(|at| circles[at])
            .collect(),
    });
    sides.iter().all(|side| (2..=MOST_ANGLES).contains(&side.circles.len())).then_some(sides)
}

/// At random angles: the products of 1, cos or sin of each, and the `products` of the side's values.
fn sample(
    form: &Form,
    side: &Side,
    params: &[Fp],
    products: &[Vec<usize>],
    rng: &mut Rng,
) -> Option<[Vec<Fp>; 2]> {
    let (mut point, mut multilinear) = (params.to_vec(), vec![Fp::ONE]);
    point.resize(1 + form.inputs().into_iter().max()?, Fp::ZERO);
    for circle in &side.circles {
        let [cos, sin] = Fp::random(rng).cos_sin()?;
        (point[circle[0]], point[circle[1]]) = (cos, sin);
        multilinear = iproduct!(multilinear, [Fp::ONE, cos, sin]).map(|(a, b)| a * b).collect();
    }
    let values = form.graph.evaluate(&point, &side.values)?;
    Some([
        multilinear,
        products.iter().map(|factors| factors.iter().fold(Fp::ONE, |p, &at| p * values[at])).collect(),
    ])
}

/// The coefficients, in halves, of each φ of the `products` that is of degree one in each angle on both sides.
fn invariants(form: &Form, sides: &[Side; 2], products: &[Vec<usize>]) -> Option<Vec<Vec<i64>>> {
    let (rng, block) = (&mut random::seeded(0), 3_usize.pow(MOST_ANGLES as u32));
    let first = 2 * INSTANCES * block;
    let mut span = Echelon::new(first + products.len());
    for instance in 0..INSTANCES {
        let params = form.model.free_parameters(rng).ok()?;
        for ((at, side), _) in iproduct!(sides.iter().enumerate(), 0..block + products.len()) {
            let ([multilinear, own], mut row) =
                (sample(form, side, &params, products, rng)?, vec![Fp::ZERO; first]);
            row[(2 * instance + at) * block..][..multilinear.len()].copy_from_slice(&multilinear);
            span.insert([row, own].concat());
        }
    }
    let halves = |entry: &Fp| (-8..=8).find(|&halves| Fp::new(halves) == *entry + *entry);
    let found = span
        .null_space()
        .into_iter()
        .filter_map(|vector| vector[first..].iter().map(halves).collect::<Option<Vec<_>>>());
    Some(found.filter(|weights| weights.iter().any(|&weight| weight != 0)).collect())
}

/// The polynomials of degree one in each angle that equal `values` on the circles, from three points of each.
fn interpolated(graph: &mut Graph, values: &[Value], circles: &[Circle]) -> Option<Vec<Value>> {
    let Some((&[cos, sin], others)) = circles.split_first() else { return Some(values.to_vec()) };
    let mut at = |c: Value, s: Value| {
        let own = graph.substitute(values, &[(cos, c), (sin, s)])?;
        interpolated(graph, &own, others)
    };
    let (right, left, top) =
        (at(Value::ONE, Value::ZERO)?, at(-Value::ONE, Value::ZERO)?, at(Value::ZERO, Value::ONE)?);
    let (half, point) = (graph.ratio(1, 2), [Value::ONE, graph.input(cos), graph.input(sin)]);
    let joined = |k: usize| {
        let sum = graph.add(right[k], left[k]);
        let mean = graph.mul(half, sum);
        let coefficients = [mean, graph.add(right[k], -mean), graph.add(top[k], -mean)];
        graph.dot(&coefficients, &point)
    };
    Some((0..values.len()).map(joined).collect())
}

/// All equations φ(f) = φ(g) that are of degree one in each angle, and independent.
fn derived(form: &mut Form, sides: &[Side; 2]) -> Option<Vec<Poly>> {
    let products = (1..=DEGREE)
        .flat_map(|degree| (0..sides[0].values.len()).combinations_with_replacement(degree))
        .collect_vec();
    let (invariants, graph) = (invariants(form, sides, &products)?, &mut form.graph);
    let [left, right] = sides.each_ref().map(|side| {
        let terms = products
            .iter()
            .map(|factors| graph.product(&factors.iter().map(|&at| side.values[at]).collect_vec()))
            .collect_vec();
        let apply = |weights: &Vec<i64>| {
            let weights = weights.iter().map(|&halves| graph.ratio(halves, 2)).collect_vec();
            graph.dot(&weights, &terms)
        };
        let values = invariants.iter().map(apply).collect_vec();
        interpolated(graph, &values, &side.circles)
    });
    let differences = left?.into_iter().zip(right?).map(|(a, b)| graph.add(a, -b)).collect_vec();
    let mut polynomials = form.expand(&differences)?;
    let mut kept = super::tidy::independent(form, &polynomials)?.into_iter();
    polynomials.retain(|_| kept.next() == Some(true));
    // They have several powers of the unit of length, and will be mixed.
    let balanced = |polynomial: &Poly| {
        let factor = scale_of(&mut form.graph, &polynomial.terms.iter().map(|term| term.1).collect_vec());
        polynomial.filter_map(|&c| Some(form.graph.mul(factor, c)))
    };
    Some(polynomials.iter().map(balanced).collect())
}

/// Eliminates the second side. The angle `last` is in none of the equations that are used, and is found from the others.
fn eliminate<'m>(form: &Form<'m>, circles: &[Circle], last: Option<Circle>) -> Option<Form<'m>> {
    let tail = last.map_or(Vec::new(), |circle| form.places(&circle));
    let rows = form.polynomials.iter().map(|p| mentions(p, &tail)).zip(form.equations.iter().copied());
    let (later, own): (Vec<_>, Vec<_>) = rows
        .partition_map(|(is_later, node)| if is_later { Either::Left(node) } else { Either::Right(node) });
    let circles = circles.iter().copied().filter(|&circle| Some(circle) != last).collect_vec();
    (circles.len()..=MOST_EQUATIONS).contains(&own.len()).then_some(())?;
    let (sides, mut next) = (sides(form, &own, &circles)?, form.clone());
    let (polynomials, inputs) = (derived(&mut next, &sides)?, sides[1].circles.concat());
    let places = form.places(&inputs);
    let monomials = polynomials
        .iter()
        .flat_map(Poly::monomials)
        .filter(|m| degree_in(m, &places) > 0)
        .unique()
        .collect_vec();
    (polynomials.len() >= monomials.len() + sides[0].circles.len()).then_some(())?;
    let row = |p: &Poly| {
        monomials
            .iter()
            .map(|&m| p.terms.iter().find(|term| term.0 == *m).map_or(Value::ZERO, |term| term.1))
            .collect()
    };
    let columns = transposed(&polynomials.iter().map(row).collect_vec());
    let others = |p: &Poly| Poly {
        terms: p.terms.iter().filter(|term| degree_in(&term.0, &places) == 0).cloned().collect(),
    };
    let rest = polynomials.iter().map(|p| -next.node_of(&others(p))).collect_vec();

    let graph = &mut next.graph;
    next.equations = null_space(graph, &columns, rest.len(), None)?
        .iter()
        .map(|weights| graph.dot(weights, &rest))
        .collect();
    let values = nearest(graph, &columns, rest)?;
    let value = |&at: &usize| {
        Some(values[monomials.iter().position(|&m| *m == Monomial::variable(form.variables.len(), at))?])
    };
    let mut solved = form.paired(&places, &places.iter().map(value).collect::<Option<Vec<_>>>()?);
    if let Some(circle) = last {
        let later = graph.substitute(&later, &solved)?;
        let columns = [graph.derivatives(&later, circle[0])?, graph.derivatives(&later, circle[1])?];
        let rest = graph.substitute(&later, &circle.map(|input| (input, Value::ZERO)))?;
        solved.extend(circle.into_iter().zip(nearest(
            graph,
            &columns,
            rest.into_iter().map(|entry| -entry).collect(),
        )?));
    }
    let story = format!(
        "{}: the two sides give {} equations, from which {} angles are eliminated linearly",
        form.names(&places),
        polynomials.len(),
        solved.len() / 2
    );
    let mut next = next.settled(&solved, Some(story))?;
    next.renew(&[], true)?;
    Some(next)
}

pub(super) fn apply<'m>(form: &Form<'m>) -> Option<Form<'m>> {
    let angles = form.groups.iter().filter(|group| group.kind == Kind::Angle);
    let circles = angles.map(|group| [group.members[0], group.members[1]]).collect_vec();
    let is_linear = |circle: &Circle| {
        let places = form.places(circle);
        form.polynomials.iter().flat_map(Poly::monomials).all(|m| degree_in(m, &places) <= 1)
    };
    (2 * circles.len() == form.variables.len() && form.nonzero.is_empty() && circles.iter().all(is_linear))
        .then_some(())?;
    [None]
        .into_iter()
        .chain(circles.iter().copied().map(Some))
        .find_map(|last| eliminate(form, &circles, last))
}
