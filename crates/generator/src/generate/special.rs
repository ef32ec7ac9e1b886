//! Special data that are ordinary in practice, derived from a model whose root can be planted: a plane, a parameter
//! that is zero, no rotation, a
//! half turn, other units and a far origin. Those in which the problem itself is degenerate are left out.

use itertools::Itertools;

use crate::Result;
use crate::algebra::Fp;
use crate::algebra::echelon::Echelon;
use crate::algebra::graph::{Graph, Value};
use crate::algebra::vectors::Matrix;
use crate::problem::{Kind, Scene, System};
use crate::random::{self, Rng};
use crate::reformulate::{nearest, planted};

/// Metres to millimetres.
const OTHER_UNIT: f64 = 1000.0;
/// The distance of a far origin, in sizes of the scene.
const FAR: i64 = 100_000;
/// The first so many parameters are each tried at zero.
const MOST_ZEROED: usize = 8;

/// Where the instances of a regime come from. They take the scenes in turn, and so the changes of units.
pub(super) struct Source {
    scenes: Vec<Scene>,
    /// For each change of units, the power by which each entry changes.
    weights: Vec<Vec<i32>>,
}

impl From<Scene> for Source {
    fn from(scene: Scene) -> Self {
        Self { scenes: vec![scene], weights: Vec::new() }
    }
}

impl Source {
    /// The parameters, and then the true root if that is known.
    pub fn draw(&self, index: usize, rng: &mut Rng) -> Result<Vec<f64>> {
        let mut drawn = self.scenes[index % self.scenes.len()].real(rng)?;
        if let Some(weights) = self.weights.get(index % self.weights.len().max(1)) {
            drawn.iter_mut().zip(weights).for_each(|(entry, &power)| *entry *= OTHER_UNIT.powi(power));
        }
        Ok(drawn)
    }
}

/// A model whose equations can be differentiated.
struct Deriver<'m> {
    model: &'m System,
    graph: Graph,
    equations: Vec<Value>,
}

impl Deriver<'_> {
    /// The derivatives of all equations by each of `inputs`.
    fn columns(&mut self, inputs: &[usize]) -> Option<Vec<Vec<Value>>> {
        inputs.iter().map(|&input| self.graph.derivatives(&self.equations, input)).collect()
    }

    fn unknowns(&self) -> Vec<usize> {
        (self.model.inputs..self.model.inputs + self.model.unknowns().len()).collect()
    }

    /// The inputs of each parameter that is of no kind, with its number of columns.
    fn plain_parameters(&self) -> Vec<(Vec<usize>, usize)> {
        let plain = self
            .model
            .parameters()
            .iter()
            .zip(&self.model.model.parameter_kinds)
            .filter(|pair| pair.1.is_none());
        let columns = plain.map(|(parameter, _)| parameter.shape.get(1).copied().unwrap_or(1));
        self.model.parameters_of(None).into_iter().zip(columns).collect()
    }

    fn plain_unknowns(&self) -> Vec<usize> {
        let groups = &self.model.model.constrained;
        self.unknowns()
            .into_iter()
            .filter(|input| groups.iter().all(|g| !g.members.contains(&(input - self.model.inputs))))
            .collect()
    }

    /// The scene that is planted from `drawn`, if its root is a simple one.
    fn regular(&mut self, drawn: Scene) -> Option<Scene> {
        let scene = planted(self.model, drawn)?;
        let (point, columns) = (scene.modular(&mut random::seeded(0)).ok()?, self.columns(&self.unknowns())?);
        let columns: Vec<Vec<Fp>> =
            columns.iter().map(|column| self.graph.evaluate(&point, column)).collect::<Option<_>>()?;
        (Echelon::of(self.equations.len(), columns).rank() == self.model.unknowns().len()).then_some(scene)
    }

    /// With these entries of the parameters zero.
    fn zeroed(&mut self, inputs: &[usize]) -> Option<Scene> {
        let mut drawn = self.model.model.unrelated.clone();
        inputs.iter().for_each(|&input| drawn.outputs[input] = Value::ZERO);
        (!inputs.is_empty()).then(|| self.regular(drawn))?
    }

    /// With each unknown rotation and angle none, or a half turn.
    fn turned(&mut self, is_half: bool) -> Option<Scene> {
        let (mut drawn, mut is_changed) = (self.model.model.unrelated.clone(), false);
        for group in &self.model.model.constrained {
            let first = self.model.inputs + group.members[0];
            let own = &mut drawn.outputs[first..];
            let identity: Matrix =
                std::array::from_fn(|at| if at % 4 == 0 { Value::ONE } else { Value::ZERO });
            match group.kind {
                Kind::Angle => own[..2].copy_from_slice(&[Value::ONE.negated_if(is_half), Value::ZERO]),
                Kind::Rotation if is_half => {
                    let (axis, twice) =
                        ([own[0], own[1], own[2]], [0, 1, 2].map(|i| drawn.graph.add(own[i], own[i])));
                    (0..9).for_each(|at| {
                        own[at] = drawn.graph.mul_add(twice[at / 3], axis[at % 3], -identity[at])
                    });
                }
                Kind::Rotation => own[..9].copy_from_slice(&identity),
                _ => continue,
            }
            is_changed = true;
        }
        is_changed.then(|| self.regular(drawn))?
    }

    /// The ways to scale whole parameters and unknowns that take roots to roots.
    fn weights(&mut self, scene: &Scene) -> Option<Vec<Vec<i32>>> {
        let name = |input: &usize| self.model.unknowns()[input - self.model.inputs].split('[').next();
        let unknowns = self
            .plain_unknowns()
            .into_iter()
            .chunk_by(name)
            .into_iter()
            .map(|own| own.1.collect_vec())
            .collect_vec();
        let sets =
            unknowns.into_iter().chain(self.plain_parameters().into_iter().map(|own| own.0)).collect_vec();
        let slopes: Vec<_> = sets.iter().map(|set| self.columns(set)).collect::<Option<_>>()?;
        let (rng, mut span) = (&mut random::seeded(0), Echelon::new(sets.len()));
        for _ in 0..sets.len() {
            let (point, mut rows) =
                (scene.modular(rng).ok()?, vec![vec![Fp::ZERO; sets.len()]; self.equations.len()]);
            for (at, (set, slopes)) in sets.iter().zip(&slopes).enumerate() {
                let values = self.graph.evaluate(&point, &slopes.concat())?;
                values.iter().enumerate().for_each(|(k, &value)| {
                    rows[k % self.equations.len()][at] += value * point[set[k / self.equations.len()]]
                });
            }
            rows.into_iter().for_each(|row| _ = span.insert(row));
        }
        let spread = |direction: Vec<Fp>| {
            let mut powers = vec![0; scene.outputs.len()];
            for (set, entry) in sets.iter().zip(direction) {
                let power = (-2..=2).find(|&power| Fp::new(power.into()) == entry)?;
                set.iter().for_each(|&input| powers[input] = power);
            }
            Some(powers)
        };
        Some(span.null_space().into_iter().filter_map(spread).collect_vec())
            .filter(|weights| !weights.is_empty())
    }

    /// With the columns of these matrices moved far away, if unknowns can make up for that as a translation does.
    fn far(&mut self, scene: &Scene, matrices: &[(Vec<usize>, usize)]) -> Option<Scene> {
        let (mut scene, unknowns) = (scene.clone(), self.plain_unknowns());
        let inputs = matrices.iter().flat_map(|(inputs, _)| inputs).copied().collect_vec();
        let (slopes, graph) = (self.columns(&[&unknowns[..], &inputs].concat())?, &mut scene.graph);
        let slopes = graph.import(&self.graph, &scene.outputs, &slopes.concat())?;
        let mut columns = slopes.chunks(self.equations.len()).map(<[Value]>::to_vec).collect_vec();
        let rows = matrices.iter().flat_map(|(inputs, width)| (0..inputs.len()).map(move |at| at / width));
        // A shift that is a symmetry is its own first order.
        let mut changes = vec![Value::ZERO; self.equations.len()];
        for ((&input, row), column) in inputs.iter().zip(rows).zip(columns.split_off(unknowns.len())) {
            let offset = graph.integer(FAR * [4, -7, 1][row] / 8);
            scene.outputs[input] = graph.add(scene.outputs[input], offset);
            changes.iter_mut().zip(column).for_each(|(sum, slope)| *sum = graph.mul_add(offset, slope, *sum));
        }
        for (&input, step) in unknowns.iter().zip(nearest(graph, &columns, changes)?) {
            scene.outputs[input] = graph.add(scene.outputs[input], -step);
        }
        let point = scene.modular(&mut random::seeded(0)).ok()?;
        self.graph
            .evaluate(&point, &self.equations[..self.model.model.stated])?
            .iter()
            .all(|miss| miss.is_zero())
            .then_some(scene)
    }
}

fn derived(model: &System) -> Option<Vec<(String, Source)>> {
    let general = planted(model, model.model.unrelated.clone())?;
    let mut graph = model.graph.clone();
    let mut deriver = Deriver { model, equations: model.equation_nodes(&mut graph), graph };
    deriver.regular(model.model.unrelated.clone())?;
    let mut points = deriver.plain_parameters();
    points.retain(|(inputs, columns)| *columns > 1 && [2, 3].contains(&(inputs.len() / columns)));
    let sets = points.chunks(1).rev().chain([&points[..]]).filter(|own| !own.is_empty());
    let (far, shifted) = sets.into_iter().find_map(|own| Some((deriver.far(&general, own)?, own))).unzip();
    // What can be shifted are points, and not rays or directions.
    let in_space = shifted.unwrap_or_default().iter().filter(|(inputs, columns)| inputs.len() == 3 * columns);
    let plane =
        deriver.zeroed(&in_space.flat_map(|(inputs, columns)| &inputs[2 * columns..]).copied().collect_vec());
    let zeros = model
        .parameters_of(None)
        .iter()
        .take(MOST_ZEROED)
        .filter_map(|inputs| deriver.zeroed(inputs))
        .collect_vec();
    let sources = [
        ("general", Some(general.clone().into())),
        ("plane", plane.map(Source::from)),
        ("zeros", (!zeros.is_empty()).then(|| Source { scenes: zeros, weights: Vec::new() })),
        ("no rotation", deriver.turned(false).map(Source::from)),
        ("half turn", deriver.turned(true).map(Source::from)),
        (
            "other units",
            deriver.weights(&general).map(|weights| Source { weights, ..general.clone().into() }),
        ),
        ("far origin", far.map(Source::from)),
    ];
    Some(sources.into_iter().filter_map(|(name, source)| Some((name.to_owned(), source?))).collect())
}

/// Each regime by name.
pub(super) fn sources(model: &System) -> Vec<(String, Source)> {
    if model.has_scene {
        return model.scenes.iter().map(|(name, scene)| (name.clone(), scene.clone().into())).collect();
    }
    model
        .model
        .is_model
        .then(|| derived(model))
        .flatten()
        .unwrap_or_else(|| vec![("general".into(), model.free.clone().into())])
}
