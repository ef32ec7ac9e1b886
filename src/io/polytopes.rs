//! Pictures of Newton polytopes, and of the lattice points that make a basis.

use eliminant_core::sort::Sorted;
use itertools::Itertools;

use super::svg::{Anchor, PALETTE, Svg};
use crate::basis::{Selection, supports_without};
use crate::polytope::Polytope;
use crate::problem::System;
use crate::{Error, Result};

const SIDE: f64 = 340.0;
const MARGIN: f64 = 52.0;
/// Equations drawn; a picture of more would not be read.
const MOST_PANELS: usize = 11;
/// A plane lattice is drawn, with its numbers, up to this extent.
const MOST_TICKS: i32 = 16;
const GREY: &str = "#999999";

/// Where the unit steps of one, two or three coordinates go on paper, with y upwards.
const STEPS: [[f64; 2]; 3] = [[1.0, 0.0], [0.0, 1.0], [-0.56, -0.37]];

/// One polytope, moved by `offset`, with marked points.
fn panel(
    title: &str,
    axes: &[&String],
    polytope: &Polytope,
    offset: &[f64],
    marked: &[Vec<i32>],
    colour: &str,
) -> Svg {
    let reach = (0..axes.len())
        .map(|i| polytope.vertices().iter().map(|v| v[i]).max().unwrap_or(0) + 1)
        .collect_vec();
    let along = |axis: usize, length: f64| {
        (0..axes.len()).map(|i| if i == axis { length } else { 0.0 }).collect_vec()
    };
    let flat =
        |point: &[f64]| [0, 1].map(|k| point.iter().zip(STEPS).map(|(a, step)| a * step[k]).sum::<f64>());
    let tips = (0..axes.len()).map(|axis| flat(&along(axis, reach[axis].into()))).collect_vec();
    let [(left, right), (bottom, top)] = [0, 1]
        .map(|k| tips.iter().fold((0.0f64, 0.0f64), |(low, high), tip| (low.min(tip[k]), high.max(tip[k]))));
    let scale = (SIDE - 2.0 * MARGIN) / (right - left).max(top - bottom);
    let place = |point: &[f64]| {
        [MARGIN + scale * (flat(point)[0] - left), SIDE - 0.75 * MARGIN - scale * (flat(point)[1] - bottom)]
    };
    let exact = |point: &[i32]| point.iter().map(|&a| f64::from(a)).collect_vec();
    let corners = polytope
        .vertices()
        .iter()
        .map(|v| place(&exact(v).iter().zip(offset).map(|(a, d)| a + d).collect_vec()))
        .collect_vec();

    let mut svg = Svg::new(SIDE, SIDE);
    svg.text([SIDE / 2.0, 24.0], title, 13.0, Anchor::Middle);
    let small = reach.iter().all(|&extent| extent <= MOST_TICKS);
    for (axis, name) in axes.iter().enumerate() {
        svg.line(&[place(&along(axis, 0.0)), place(&along(axis, reach[axis].into()))], GREY, 1.0);
        let [x, y] = place(&along(axis, f64::from(reach[axis]) + 14.0 / scale));
        svg.text([x, y + 4.0], name, 13.0, if axis == 0 { Anchor::Start } else { Anchor::Middle });
        for tick in (1..reach[axis]).filter(|&tick| small || tick + 1 == reach[axis]) {
            let [x, y] = place(&along(axis, tick.into()));
            svg.text(
                if axis == 0 { [x, y + 17.0] } else { [x - 13.0, y + 2.0] },
                &tick.to_string(),
                10.0,
                Anchor::Middle,
            );
        }
    }
    if small && axes.len() < 3 {
        reach
            .iter()
            .map(|&extent| 0..extent)
            .multi_cartesian_product()
            .for_each(|point| svg.dot(place(&exact(&point)), 1.3, GREY));
    }
    let faces = match polytope.dimension() {
        3 => polytope.facets().map(<[usize]>::to_vec).collect(),
        _ => vec![(0..corners.len()).collect_vec()],
    };
    for face in faces {
        let centre = [0, 1].map(|k| face.iter().map(|&v| corners[v][k]).sum::<f64>() / face.len() as f64);
        let angle = |point: &[f64; 2]| (point[1] - centre[1]).atan2(point[0] - centre[0]);
        let outline =
            face.iter().map(|&v| corners[v]).ordered_by(|a, b| angle(a).total_cmp(&angle(b))).collect_vec();
        svg.polygon(&outline, colour, if polytope.dimension() == 3 { 0.1 } else { 0.2 });
    }
    polytope.edges().iter().for_each(|&[a, b]| svg.line(&[corners[a], corners[b]], colour, 1.4));
    marked.iter().for_each(|point| svg.dot(place(&exact(point)), 3.4, colour));
    svg
}

/// Fails unless the polytopes, or at least the basis, have few enough dimensions to be drawn.
pub(crate) fn check(system: &System) -> Result<()> {
    match system.unknowns().len() {
        0..=4 => Ok(()),
        n => Err(Error::input(format!(
            "`--svg` draws up to three variables beside the hidden one, and there are {n}"
        ))),
    }
}

/// The Newton polytope of each equation, then the basis. With four unknowns, the hidden one is left out.
pub(crate) fn draw(system: &System, selection: Option<&Selection>) -> Result<String> {
    let names = system.unknowns();
    let index = selection.and_then(|basis| names.iter().position(|name| name == basis.hidden())).unwrap_or(0);
    let others = names.iter().enumerate().filter(|(i, _)| *i != index).map(|(_, name)| name).collect_vec();
    let (axes, supports) = if names.len() > 3 {
        (others.clone(), supports_without(system, index))
    } else {
        (names.iter().collect(), system.supports())
    };
    let mut panels = Vec::new();
    for (k, support) in supports.iter().enumerate().take(MOST_PANELS) {
        let without = if names.len() > 3 { format!(" without {}", names[index]) } else { String::new() };
        let title = format!("P{}{without}: {} monomials", k + 1, support.len());
        panels.push(panel(&title, &axes, &Polytope::hull(support)?, &[0.0; 3], support, PALETTE[0]));
    }
    if let Some(selection) = selection.filter(|_| !others.is_empty()) {
        let basis = selection.monomials();
        let (polytope, offset) = selection.polytope(system)?;
        let title = format!("The basis, with {} hidden: {} monomials", selection.hidden(), basis.len());
        let mut svg = panel(&title, &others, &polytope, &offset, basis, PALETTE[1]);
        svg.text([SIDE / 2.0, SIDE - 6.0], &selection.construction(), 11.0, Anchor::Middle);
        panels.push(svg);
    }
    let columns = if panels.len() == 4 { 2 } else { panels.len().clamp(1, 4) };
    Ok(Svg::grid(panels, columns).finish())
}
