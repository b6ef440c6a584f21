use super::*;
use crate::testing::{as_saved, seeded};
use clap::ValueEnum;
use proptest::prelude::*;

/// Three frozen positions in a staircase of N = 16.
const STAIRCASE: Expected =
    Expected { n: 16, len: 8, overlap: &[], count: 3, order: None, marks: None, convention: OURS };
const OURS: Convention = Convention { first: 0, is_bit_reversed: false, is_mirrored: false };

fn frozen(bytes: impl AsRef<[u8]>, expected: Expected) -> Parsed<Vec<usize>> {
    parse(bytes.as_ref(), expected).map(|reading| reading.set.frozen().collect())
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
        "true,true,true,false,false,false,false,false\n",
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

#[test]
fn matlabs_text_forms_are_read_and_its_binary_one_is_explained() {
    for text in [
        "Q = [0 1 2 4 3 5 6 7];",
        "% least reliable first\nQ = [1, 2, 3, 5, ...\n     4, 6, 7, 8].';\n",
        "function f = frozen()\nf = [0:2]; % positions\nend\n",
        "f = 2:-1:0;",
        "f=uint16([0;1;2]);",
        "mask = logical([1 1 1 0 0 0 0 0]);",
        "Q =\n\n  Columns 1 through 5\n\n  0  1  2  4  3\n\n  Columns 6 through 8\n\n  5  6  7\n",
        "   0.0000000e+00   1.0000000e+00   2.0000000e+00\n",
        "# name: f\n# type: matrix\n# rows: 1\n# columns: 3\n 0 1 2\n",
    ] {
        assert_eq!(frozen(text, STAIRCASE), Ok(vec![0, 1, 2]), "{text}");
    }
    assert!(frozen("MATLAB 5.0 MAT-file, Platform: GLNXA64\0\x01", STAIRCASE).unwrap_err().contains("writematrix"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn another_numbering_is_noticed_and_its_keys_mend_it(
        count in 3..30usize, first in 0..2usize, is_bit_reversed: bool, is_mirrored: bool, is_staircase: bool,
    ) {
let n = 64 << usize::from(is_staircase);
let sound = FrozenSet::polarisation_weight(64, count);
        let reversed = |position| if is_bit_reversed { crate::code::bit_reversed(position, n) } else { position };
        let theirs = |position| first + reversed(if is_mirrored { n - 1 - position } else { position });
        let text: String = sound.frozen().map(|position| format!("{} ", theirs(position))).collect();
        let expected = Expected { n, len: 64, count, ..STAIRCASE };

        let convention = Convention { first, is_bit_reversed, is_mirrored };
        let corrected = parse(text.as_bytes(), Expected { convention, ..expected }).unwrap();
        prop_assert_eq!((&corrected.set, corrected.warning), (&sound, None));
        let hint = parse(text.as_bytes(), expected).map_or_else(|cause| cause, |read| read.warning.unwrap_or_default());
        let is_harmless = frozen(&text, Expected { convention: Convention { is_bit_reversed: false, ..convention }, ..expected })
            == Ok(sound.frozen().collect());
        let named = ["first to 1", "bit_reversed to true", "mirrored to true"].map(|key| hint.contains(key));
        prop_assert_eq!(named, [first == 1, is_bit_reversed && !is_harmless, is_mirrored], "{}", hint);
    }

    #[test]
    fn an_export_reads_back(positions in proptest::collection::btree_set(0..32usize, 1..32)) {
let set = FrozenSet::from_positions(32, positions.iter().copied());
let count = positions.len();
        for &layout in Layout::value_variants() {
            let expected = Expected { n: 32, len: 32, count, marks: Some(Marks::Frozen), ..STAIRCASE };
            prop_assert_eq!(parse(&export(&set, layout), expected).unwrap().set, set.clone());
        }
    }
}
