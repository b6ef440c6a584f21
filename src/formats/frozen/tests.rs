use super::*;
use crate::testing::{as_saved, seeded};
use clap::ValueEnum;
use proptest::prelude::*;

/// Three frozen positions in a staircase of N = 16.
const STAIRCASE: Expected = Expected { n: 16, len: 8, count: 3, order: None, marks: None };

fn frozen(bytes: impl AsRef<[u8]>, expected: Expected) -> Parsed<Vec<usize>> {
    parse(bytes.as_ref(), expected).map(|set| set.frozen().collect())
}

#[test]
fn every_layout_gives_the_same_set_however_it_was_saved() {
    let layouts = [
        "16\nawgn\n0.49\n15 14 13 11 7 12 10 9 6 5 3 8 4 2 1 0\n",
        "0;0\n1;1\n2;2\n3;4\n4;3\n5;5\n6;6\n7;7\n",
        "0 1 2\n",
        "[0, 1, 2]\n",
        "2\n0\n1\n",
        "3;4;5;6;7\n",
        "1 1 1 0 0 0 0 0\n",
        "0,0,0,1,1,1,1,1,1,1,1,1,1,1,1,1\n",
        "11100000\n",
    ];
    for bytes in layouts.into_iter().flat_map(as_saved) {
        assert_eq!(frozen(&bytes, STAIRCASE), Ok(vec![0, 1, 2]), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn an_ambiguous_file_names_the_key_that_settles_it() {
    let half = Expected { count: 4, ..STAIRCASE };
    assert!(frozen("1 1 1 0 1 0 0 0", half).unwrap_err().contains("code.frozen.marks"));
    assert_eq!(frozen("1 1 1 0 1 0 0 0", Expected { marks: Some(Marks::Information), ..half }), Ok(vec![3, 5, 6, 7]));
    assert!(frozen("3 1 0 2 7 5 6 4", STAIRCASE).unwrap_err().contains("code.frozen.order"));
    let order = Some(Order::LeastReliableFirst);
    assert_eq!(frozen("3 1 0 2 7 5 6 4", Expected { order, ..STAIRCASE }), Ok(vec![0, 1, 3]));
}

#[test]
fn a_bad_file_names_the_line() {
    for (text, expected) in
        [("0\n1\n1\n2", "line 3: position 1 is listed twice"), ("0\n1.5\n2", "line 2"), ("0 1", "code.k")]
    {
        assert!(frozen(text, STAIRCASE).unwrap_err().contains(expected), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn an_export_reads_back(positions in proptest::collection::btree_set(0..32usize, 1..32)) {
        let (set, count) = (FrozenSet::from_positions(32, positions.iter().copied()), positions.len());
        for &layout in Layout::value_variants() {
            let expected = Expected { n: 32, len: 32, count, order: None, marks: Some(Marks::Frozen) };
            prop_assert_eq!(parse(&export(&set, layout), expected), Ok(set.clone()));
        }
    }
}
