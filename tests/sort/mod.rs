//! The shared sort against the standard one.

use eliminant_core::random::seeded;
use eliminant_core::sort::{Sort, Sorted};
use rand::RngExt;

#[test]
fn ties_keep_their_order_at_every_length() {
    let mut rng = seeded(0);
    for len in (0..100).chain([5000]) {
        let items: Vec<(u8, usize)> = (0..len).map(|at| (rng.random_range(0..12), at)).collect();
        let (mut expected, mut found) = (items.clone(), items.clone());
        expected.sort_by_key(|item| item.0);
        found.order_by_key(|item| item.0);
        assert_eq!(found, expected);
        assert!(items.iter().ordered_by_key(|item| item.0).eq(&expected));
        assert!(items.iter().ordered().eq(&expected));
    }
}
