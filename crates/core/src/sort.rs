//! Stable sorting that is compiled once.
//!
//! The standard library compiles its whole algorithm again for each closure, some 8 KB of code a call. These
//! methods sort positions through one copy of it, and give the same order in about twice the time. Use the standard
//! ones only where a profile shows the sort.

use std::cmp::Ordering;

/// The exchanges that sort `len` items: position i with position `swaps[i]`, in order.
fn swaps(len: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for i in 0..len {
        // An item whose position is settled was exchanged away, perhaps more than once.
        while sources[i] < i {
            sources[i] = sources[sources[i]];
        }
    }
    sources
}

fn exchange<T>(items: &mut [T], swaps: Vec<usize>) {
    for i in 0..swaps.len() {
        items.swap(i, swaps[i]);
    }
}

/// Sorting for slices.
pub trait Sort<T> {
    /// As `sort_by`.
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);
    /// As `sort_by_key`.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
    /// As `sort_by_cached_key`.
    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Sort<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        exchange(self, swaps(self.len(), &mut |a, b| compare(&self[a], &self[b])));
    }

    fn order_by_key<K: Ord>(&mut self, mut key: impl FnMut(&T) -> K) {
        exchange(self, swaps(self.len(), &mut |a, b| key(&self[a]).cmp(&key(&self[b]))));
    }

    fn order_by_cached_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        exchange(self, swaps(keys.len(), &mut |a, b| keys[a].cmp(&keys[b])));
    }
}

/// Sorting for iterators.
pub trait Sorted: Iterator + Sized {
    /// The items in their own order.
    fn ordered(self) -> std::vec::IntoIter<Self::Item>
    where
        Self::Item: Ord,
    {
        self.ordered_by(Ord::cmp)
    }

    /// The items in the order of `compare`.
    fn ordered_by(
        self,
        compare: impl FnMut(&Self::Item, &Self::Item) -> Ordering,
    ) -> std::vec::IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.order_by(compare);
        items.into_iter()
    }

    /// The items in the order of their keys, each of which is computed once.
    fn ordered_by_key<K: Ord>(self, key: impl FnMut(&Self::Item) -> K) -> std::vec::IntoIter<Self::Item> {
        let mut items: Vec<_> = self.collect();
        items.order_by_cached_key(key);
        items.into_iter()
    }
}

impl<I: Iterator> Sorted for I {}
