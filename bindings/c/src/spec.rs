//! `polarstair_spec_*`

use crate::{
    arguments::{construct, required, store, text},
    status::{Status, bad_argument, guarded},
};
use model::Spec;
use std::ffi::{c_char, c_int};

/// In the order of `polarstair_size`.
const SIZES: [fn(&Spec) -> usize; 10] = [
    Spec::n,
    Spec::window,
    Spec::row_bits,
    Spec::data_bits,
    Spec::block_rows,
    Spec::data_rows,
    Spec::tail_blocks,
    Spec::llr_bits,
    Spec::rows_per_clock,
    |spec| spec.mode_data_bits().len(),
];

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_spec_open(config: *const c_char, spec: *mut *mut Spec) -> Status {
    guarded(|| unsafe { construct(spec, "spec", || Ok(Spec::open(text(config, "config")?, &[])?)) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_spec_from_yaml(yaml: *const c_char, spec: *mut *mut Spec) -> Status {
    guarded(|| unsafe { construct(spec, "spec", || Ok(Spec::from_yaml(text(yaml, "yaml")?)?)) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_spec_size(spec: Option<&Spec>, which: c_int, size: *mut usize) -> Status {
    guarded(|| {
        let size_of = usize::try_from(which).ok().and_then(|which| SIZES.get(which));
        let size_of = size_of.ok_or_else(|| bad_argument(format!("`which` is {which}, and no polarstair_size")))?;
        unsafe { store(size, "size", size_of(required(spec, "spec")?)) }
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_spec_mode_data_bits(spec: Option<&Spec>, mode: usize, size: *mut usize) -> Status {
    guarded(|| {
        let sizes = required(spec, "spec")?.mode_data_bits();
        let refusal = || bad_argument(format!("`mode` is {mode}, and the config has {} modes", sizes.len()));
        unsafe { store(size, "size", *sizes.get(mode).ok_or_else(refusal)?) }
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarstair_spec_rate(spec: Option<&Spec>, rate: *mut f64) -> Status {
    guarded(|| unsafe { store(rate, "rate", required(spec, "spec")?.rate()) })
}

#[unsafe(no_mangle)]
pub extern "C" fn polarstair_spec_free(spec: Option<Box<Spec>>) {
    drop(spec);
}
