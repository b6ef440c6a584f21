use super::*;
use crate::testing::{as_saved, seeded};
use proptest::prelude::*;

fn values(bytes: impl AsRef<[u8]>, format: Format) -> Result<Vec<f64>, String> {
    read(bytes.as_ref(), format).and_then(Iterator::collect).map_err(|error| error.to_string())
}

fn npy(descriptor: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descriptor}', 'fortran_order': {fortran_order}, 'shape': {shape}, }}\n");
    [npy::MAGIC, &[1, 0, header.len() as u8, 0], header.as_bytes(), data].concat()
}

#[test]
fn text_gives_the_same_values_however_it_was_saved() {
    let layouts =
        ["1.5\n-2\n2.5e-1\n4\n", "1.5,-2\n0.25,4\n", "1.5\t-2\t.25\t+4\n", "1,5;-2\n0,25;4\n", "[1.5, −2, 0.25, 4]\n"];
    for bytes in layouts.into_iter().flat_map(as_saved) {
        assert_eq!(values(&bytes, Format::Text), Ok(vec![1.5, -2.0, 0.25, 4.0]), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn a_lone_comma_is_never_guessed_at() {
    assert!(values("1,5\n2,25\n", Format::Text).unwrap_err().contains("--format"));
    assert_eq!(values("1,5\n2,25\n", Format::TextDecimalComma), Ok(vec![1.5, 2.25]));
    assert_eq!(values("1,5\n2,25\n", Format::Csv), Ok(vec![1.0, 5.0, 2.0, 25.0]));
}

#[test]
fn faults_are_named() {
    assert!(values("1\n2\n3x\n", Format::Text).unwrap_err().contains("line 3: `3x`"));
    assert!(values("1\n(2.5)\n", Format::Text).unwrap_err().contains("line 2: `(2.5)`"));
    assert!(values([0; 6], Format::F32).unwrap_err().contains("inside a 32-bit float"));
    assert!(values("0.5 ".repeat(20), Format::F32).unwrap_err().contains("--format text"));
    assert!(values(npy("|i1", "False", "(4,)", &[1, 2]), Format::Npy).unwrap_err().contains("shorter"));
}

#[test]
fn numpy_arrays_are_read_row_by_row() {
    let big_endian: Vec<u8> = [1.0f64, -2.0].into_iter().flat_map(f64::to_be_bytes).collect();
    assert_eq!(values(npy(">f8", "False", "(2,)", &big_endian), Format::F32), Ok(vec![1.0, -2.0]));
    assert_eq!(values(npy("|i1", "False", "(2, 2)", &[1, 2, 3, 0xfc]), Format::Npy), Ok(vec![1.0, 2.0, 3.0, -4.0]));
    assert_ne!(values(npy("|i1", "True", "(2, 2)", &[1, 3, 2, 4]), Format::Npy), Ok(vec![1.0, 3.0, 2.0, 4.0]));
}

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn what_is_written_reads_back(levels in proptest::collection::vec(any::<i8>(), 0..200)) {
        let written: Vec<f32> = levels.iter().map(|&level| level.into()).collect();
        for format in [Format::F32, Format::I8, Format::Text] {
            let mut bytes = Vec::new();
            write(&mut bytes, format, &written).unwrap();
            prop_assert_eq!(values(bytes, format), Ok(levels.iter().map(|&level| level.into()).collect()));
        }
    }
}
