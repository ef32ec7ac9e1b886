//! A scene for a model that has none: the unknowns are drawn first, and the data are then made to fit them.

use itertools::Itertools;

use super::orthogonal::{Span, transposed};
use crate::algebra::Fp;
use crate::algebra::echelon::Echelon;
use crate::algebra::graph::{Graph, Node, Value};
use crate::problem::{Draw, Kind, Scene, System};
use crate::random;

/// A draw in the prime field fails for half of all square roots, so it can have only so many.
const MOST_ROOTS: usize = 8;
/// A model with more entries in its parameters is not planted.
const MOST_INPUTS: usize = 256;

/// Inputs of the model with new values, which are given in the drawn ones.
type Fit = Vec<(usize, Value)>;

/// The least change of `inputs` that meets the `equations`, if those are linear in them.
fn linear_fit(graph: &mut Graph, equations: &[Value], inputs: &[usize]) -> Option<Fit> {
    let columns: Vec<Vec<Value>> =
        inputs.iter().map(|&input| graph.derivatives(equations, input)).collect::<Option<_>>()?;
    let varies = graph.dependent(|input| inputs.contains(&input));
    columns.iter().flatten().all(|slope| !varies[slope.node as usize]).then_some(())?;
    let steps = Span::of(graph, &transposed(&columns))?.shortest(graph, inputs.len(), equations);
    let moved = |(&input, step): (&usize, Value)| {
        let own = graph.input(input);
        (input, graph.add(own, -step))
    };
    Some(inputs.iter().zip(steps).map(moved).collect())
}

/// The larger root of each equation in one of `inputs`, which is quadratic in it and in no other, as with distances.
fn quadratic_fit(graph: &mut Graph, equations: &[Value], inputs: &[usize]) -> Option<Fit> {
    (equations.len() == inputs.len() && inputs.len() <= MOST_ROOTS).then_some(())?;
    let solve = |(&equation, &input): (&Value, &usize)| {
        let polynomial = graph.expand(&[equation], &[input])?.pop()?;
        let [c, b, a] = [0, 1, 2].map(|power| {
            polynomial.terms.iter().find(|term| term.0.degree() == power).map_or(Value::ZERO, |term| term.1)
        });
        let (half, inverse) = (graph.ratio(-1, 2), graph.reciprocal(a)?);
        let (centre, product) = (graph.product(&[half, b, inverse]), graph.mul(c, inverse));
        let square = graph.mul_add(centre, centre, -product);
        let root = graph.sqrt(square)?;
        Some((input, graph.add(centre, root)))
    };
    equations.iter().zip(inputs).map(solve).collect()
}

/// The equations but those that follow from others, as the third entry of a cross product does.
fn independent(model: &System, graph: &mut Graph, equations: &[Value]) -> Option<Vec<Value>> {
    let point = model.model.unrelated.modular(&mut random::seeded(0)).ok()?;
    let slopes: Vec<Vec<Value>> = (model.inputs..point.len())
        .map(|input| graph.derivatives(equations, input))
        .collect::<Option<_>>()?;
    let rows: Vec<Vec<Fp>> =
        transposed(&slopes).iter().map(|row| graph.evaluate(&point, row)).collect::<Option<_>>()?;
    let mut span = Echelon::new(slopes.len());
    Some(
        equations
            .iter()
            .zip(rows)
            .filter_map(|(&equation, row)| span.insert(row).map(|_| equation))
            .collect(),
    )
}

/// Draws the unknowns that must be positive from 1 to 4.
fn make_positive(model: &System, drawn: &mut Scene) {
    for condition in model.written.conditions.iter().filter(|condition| !condition.negated) {
        if let Node::Input(input) = model.graph.nodes()[condition.node as usize]
            && matches!(drawn.graph.nodes()[drawn.outputs[input].node as usize], Node::Input(_))
        {
            let (share, three) = (drawn.graph.input(drawn.draws.len()), drawn.graph.integer(3));
            drawn.draws.push(Draw::Uniform);
            drawn.outputs[input] = drawn.graph.mul_add(three, share, Value::ONE);
        }
    }
}

fn fitted(graph: &Graph, mut drawn: Scene, fit: &Fit) -> Option<Scene> {
    let values = drawn.graph.import(graph, &drawn.outputs, &fit.iter().map(|pair| pair.1).collect_vec())?;
    fit.iter().zip(values).for_each(|(pair, value)| drawn.outputs[pair.0] = value);
    Some(drawn)
}

/// The scene that starts from `drawn`, which has parameters and unknowns. Parameters with a zero entry stay as they are.
pub(crate) fn planted(model: &System, mut drawn: Scene) -> Option<Scene> {
    (model.inputs <= MOST_INPUTS).then_some(())?;
    let mut graph = model.graph.clone();
    let stated = model.equation_nodes(&mut graph)[..model.model.stated].to_vec();
    let has_data = graph.dependent(|input| input < model.inputs);
    let (equations, constraints): (Vec<Value>, Vec<Value>) =
        stated.iter().partition(|own| has_data[own.node as usize]);
    make_positive(model, &mut drawn);
    if !constraints.is_empty() {
        let is_open = |at: &usize| {
            model.model.constrained.iter().all(|g| g.kind == Kind::Projective || !g.members.contains(at))
        };
        let mut open = (0..model.unknowns().len()).filter(is_open);
        let fit = open.find_map(|at| linear_fit(&mut graph, &constraints, &[model.inputs + at]))?;
        drawn = fitted(&graph, drawn, &fit)?;
    }
    let (fewest, plain) = (independent(model, &mut graph, &equations)?, model.parameters_of(None));
    let pairs = plain.iter().array_combinations().map(|[a, b]| [&a[..], b].concat());
    // A rotation among the parameters can be fitted only by equations that determine it, such as those of a pose.
    let rotations = model.parameters_of(Some(Kind::Rotation));
    let poses = rotations.iter().cartesian_product(plain.iter().chain([&Vec::new()]).cloned().collect_vec());
    let poses = poses.map(|(a, b)| [&a[..], &b].concat()).filter(|inputs| inputs.len() == equations.len());
    let sets = plain
        .iter()
        .cloned()
        .chain(pairs)
        .map(|inputs| (inputs, &fewest))
        .chain(poses.map(|inputs| (inputs, &equations)));
    let mut checks = stated.clone();
    for inputs in &rotations {
        let entries = inputs.iter().map(|&input| graph.input(input)).collect_vec();
        checks.extend(Kind::Rotation.relations(&mut graph, &entries));
    }
    let mut open = sets.filter(|(inputs, _)| inputs.iter().all(|&input| !drawn.outputs[input].is_zero()));
    open.find_map(|(inputs, equations)| {
        let fit = linear_fit(&mut graph, equations, &inputs)
            .or_else(|| quadratic_fit(&mut graph, equations, &inputs))?;
        let mut scene = fitted(&graph, drawn.clone(), &fit)?;
        scene.admit(&model.graph, &model.square_roots());
        scene.require(&model.graph, &model.written.conditions);
        // Conditions that seldom hold by chance would make draws fail now and then.
        scene.is_easy().then_some(())?;
        let point = scene.modular(&mut random::seeded(0)).ok()?;
        graph.evaluate(&point, &checks)?.iter().all(|miss| miss.is_zero()).then_some(scene)
    })
}
