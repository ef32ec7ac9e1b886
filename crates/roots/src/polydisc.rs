//! A root as a polydisc that holds it. Discs that do not meet hold distinct roots, so as many of them as the
//! exact count are all the roots there are.

use crate::float::Size;
use crate::number::Wide;

/// The most words of any precision.
pub(crate) const MAX_WORDS: usize = 64;

#[derive(Clone, Debug)]
pub(crate) struct Polydisc {
    pub centre: Vec<Wide<MAX_WORDS>>,
    /// The centre in one word, which settles nearly every comparison.
    pub rough: Vec<Wide<1>>,
    pub radii: Vec<Size>,
    pub multiplicity: usize,
}

impl Polydisc {
    pub fn new<const N: usize>(centre: &[Wide<N>], radii: Vec<Size>, multiplicity: usize) -> Self {
        let rough = centre.iter().map(Wide::resized).collect();
        Self { centre: centre.iter().map(Wide::resized).collect(), rough, radii, multiplicity }
    }

    pub fn point<const N: usize>(&self) -> Vec<Wide<N>> {
        self.centre.iter().map(Wide::resized).collect()
    }

    pub fn conjugate(&self) -> Self {
        let centre: Vec<_> = self.centre.iter().map(|x| x.conjugate()).collect();
        Self::new(&centre, self.radii.clone(), self.multiplicity)
    }

    pub fn meets(&self, other: &Self) -> bool {
        let reach = |i: usize| self.radii[i] + other.radii[i];
        let roughly = |i: usize| {
            let (a, b) = (self.rough[i], other.rough[i]);
            (a - b).re.size().is_at_most(reach(i) + Wide::<1>::noise(a.re.size() + b.re.size(), 1))
        };
        let exactly = |i: usize| (self.centre[i] - other.centre[i]).size().is_at_most(reach(i).scaled(1));
        (0..self.radii.len()).all(roughly) && (0..self.radii.len()).all(exactly)
    }

    pub fn may_be_zero(&self, unknown: usize) -> bool {
        self.rough[unknown].size().is_at_most(self.radii[unknown].scaled(1))
    }

    pub fn may_be_real(&self) -> bool {
        self.rough.iter().zip(&self.radii).all(|(x, radius)| x.im.size().is_at_most(radius.scaled(1)))
    }
}
