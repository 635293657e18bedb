//! Known degrees of minimal generators, for groups in other coordinates than the tables give.

use crate::support::{table, value_of};

/// `1:2 3:1` as `[1, 1, 3]`.
fn degree_list(counts: &str) -> String {
    let pairs = counts.split(' ').map(|pair| pair.split_once(':').unwrap());
    format!(
        "[{}]",
        pairs.flat_map(|(degree, count)| vec![degree; count.parse().unwrap()]).collect::<Vec<_>>().join(", ")
    )
}

#[test]
fn relabelled_permutation_groups() {
    let mut rng = fastrand::Rng::with_seed(1);
    for row in table("permutation_groups.tsv") {
        let [name, points, order, generators, counts] = row.as_slice() else { panic!("a row has five columns") };
        let mut images: Vec<usize> = (1..=points.parse().unwrap()).collect();
        rng.shuffle(&mut images);
        let code =
            format!("G = group([g^permutation({images:?}) for g in {generators}]); [order(G), degrees(invariants(G))]");
        assert_eq!(value_of(&code), format!("[{order}, {}]", degree_list(counts)), "{name}");
    }
}
