//! The system's LAPACK, loaded at run time so that the build links nothing.
//!
//! These are Fortran routines: every argument goes by reference, and each
//! character argument's length follows at the end. LAPACK ends the process on a bad argument, so
//! it is only ever called through `Guarded`.

use std::error::Error;

use libloading::Library;

use crate::matrix::join_parts;
use crate::{Complex64, Eigen, GeneralizedEigen, LinalgError, LinearAlgebra, Matrix};

/// The environment variable that names the library, where it has none of the usual names.
const VARIABLE: &str = "SRES_LAPACK";

const USUAL_NAMES: &[&str] = if cfg!(windows) {
    &[
        "liblapack.dll",
        "lapack.dll",
        "libopenblas.dll",
        "openblas.dll",
    ]
} else if cfg!(target_os = "macos") {
    &[
        "liblapack.dylib",
        "/System/Library/Frameworks/Accelerate.framework/Accelerate",
    ]
} else {
    &["liblapack.so.3", "liblapack.so", "libopenblas.so.0"]
};

/// A library's integers have 32 or 64 bits, and its symbols need not say which. With the low bytes
/// first, a small number in 64 bits reads the same in both, so one call suits either library.
#[cfg(target_endian = "little")]
type Integer = i64;
#[cfg(target_endian = "big")]
type Integer = i32;

/// What follows a routine's name. Libraries with 64-bit integers may have the second.
const SUFFIXES: &[&str] = if size_of::<Integer>() == 8 {
    &["_", "_64_"]
} else {
    &["_"]
};

type Job = *const u8;
type Size = *const Integer;
type Reals = *mut f64;
type Status = *mut Integer;

#[rustfmt::skip]
type Gesv = unsafe extern "C" fn(Size, Size, Reals, Size, *mut Integer, Reals, Size, Status);
#[rustfmt::skip]
type Gesvd = unsafe extern "C" fn(
    Job, Job, Size, Size, Reals, Size, Reals, Reals, Size, Reals, Size, Reals, Size, Status,
    usize, usize,
);
#[rustfmt::skip]
type Geev = unsafe extern "C" fn(
    Job, Job, Size, Reals, Size, Reals, Reals, Reals, Size, Reals, Size, Reals, Size, Status,
    usize, usize,
);
#[rustfmt::skip]
type Ggev = unsafe extern "C" fn(
    Job, Job, Size, Reals, Size, Reals, Size, Reals, Reals, Reals, Reals, Size, Reals, Size,
    Reals, Size, Status, usize, usize,
);

pub struct Lapack {
    gesv: Gesv,
    gesvd: Gesvd,
    geev: Geev,
    ggev: Ggev,
    /// Keeps the routines loaded.
    _library: Library,
}

impl Lapack {
    pub fn load() -> Result<Self, LinalgError> {
        let names = match std::env::var_os(VARIABLE) {
            Some(path) => vec![path],
            None => USUAL_NAMES.iter().map(Into::into).collect(),
        };
        let mut causes = Vec::new();
        for name in names {
            match Self::open(&name) {
                Ok(lapack) => return Ok(lapack),
                // The loader's own words are in the source.
                Err(error) => causes.push(match error.source() {
                    Some(cause) => cause.to_string(),
                    None => format!("{}: {error}", name.display()),
                }),
            }
        }
        Err(LinalgError::Missing(format!(
            "LAPACK cannot be loaded ({}): install it (Debian and Ubuntu: \
             `apt install liblapack3`), or set {VARIABLE} to the library's path",
            causes.join("; ")
        )))
    }

    fn open(name: &std::ffi::OsStr) -> Result<Self, libloading::Error> {
        // SAFETY: a library that has these four symbols is LAPACK, and the types are theirs.
        unsafe {
            let library = Library::new(name)?;
            let is_used = |suffix: &&&str| library.get::<Gesv>(format!("dgesv{suffix}")).is_ok();
            let suffix = SUFFIXES.iter().find(is_used).unwrap_or(&SUFFIXES[0]);
            Ok(Self {
                gesv: *library.get(format!("dgesv{suffix}"))?,
                gesvd: *library.get(format!("dgesvd{suffix}"))?,
                geev: *library.get(format!("dgeev{suffix}"))?,
                ggev: *library.get(format!("dggev{suffix}"))?,
                _library: library,
            })
        }
    }
}

/// A size that fits both widths.
fn integer(size: usize) -> Result<Integer, LinalgError> {
    i32::try_from(size)
        .map(Into::into)
        .map_err(|_| LinalgError::Shape)
}

fn entries(matrix: &mut Matrix) -> Reals {
    matrix.as_mut_slice().as_mut_ptr()
}

/// Runs an iteration with its workspace, that space's length and its status. The space is well
/// above each routine's minimum, which lets it work in blocks.
fn iterate(size: usize, routine: impl FnOnce(Reals, Size, Status)) -> Result<(), LinalgError> {
    let mut work = vec![0.0; 64 * (size + 1)];
    let (length, mut status) = (integer(work.len())?, 0);
    routine(work.as_mut_ptr(), &length, &mut status);
    (status == 0)
        .then_some(())
        .ok_or(LinalgError::NoConvergence)
}

// SAFETY, for each call below: `Guarded` has checked the shapes and that no matrix is empty, and
// every buffer has the length that the routine's sizes imply.
impl LinearAlgebra for Lapack {
    fn name(&self) -> &str {
        "lapack"
    }

    fn solve(&self, a: &Matrix, b: &Matrix) -> Result<Matrix, LinalgError> {
        let (n, sides) = (&integer(a.rows())?, &integer(b.cols())?);
        let (mut factors, mut solution) = (a.clone(), b.clone());
        let (mut pivots, mut status) = (vec![0; a.rows()], 0);
        let (a, b) = (entries(&mut factors), entries(&mut solution));
        unsafe { (self.gesv)(n, sides, a, n, pivots.as_mut_ptr(), b, n, &mut status) };
        (status == 0)
            .then_some(solution)
            .ok_or(LinalgError::Singular)
    }

    fn null_space(&self, a: &Matrix, tolerance: f64) -> Result<Matrix, LinalgError> {
        let (rows, cols) = (a.rows(), a.cols());
        let (m, n) = (&integer(rows)?, &integer(cols)?);
        let (mut copy, mut right) = (a.clone(), Matrix::zeros(cols, cols));
        let mut values = vec![0.0; rows.min(cols)];
        let (a, s, vt) = (entries(&mut copy), values.as_mut_ptr(), entries(&mut right));
        iterate(rows + cols, |work, length, status| unsafe {
            let u = &mut 0.0;
            (self.gesvd)(
                &b'N', &b'A', m, n, a, m, s, u, &1, vt, n, work, length, status, 1, 1,
            );
        })?;
        Ok(right.transpose().negligible_columns(&values, tolerance))
    }

    fn eigen(&self, a: &Matrix) -> Result<Eigen, LinalgError> {
        let size = a.rows();
        let n = &integer(size)?;
        let (mut copy, mut packed) = (a.clone(), Matrix::zeros(size, size));
        let (mut real, mut imaginary) = (vec![0.0; size], vec![0.0; size]);
        let (a, vr) = (entries(&mut copy), entries(&mut packed));
        iterate(size, |work, length, status| unsafe {
            let (wr, wi, vl) = (real.as_mut_ptr(), imaginary.as_mut_ptr(), &mut 0.0);
            (self.geev)(
                &b'N', &b'V', n, a, n, wr, wi, vl, &1, vr, n, work, length, status, 1, 1,
            );
        })?;
        Ok(Eigen {
            values: join_parts(&real, &imaginary),
            vectors: packed.unpack_pairs(&imaginary),
        })
    }

    fn generalized_eigen(&self, a: &Matrix, b: &Matrix) -> Result<GeneralizedEigen, LinalgError> {
        let size = a.rows();
        let n = &integer(size)?;
        let (mut first, mut second) = (a.clone(), b.clone());
        let mut packed = Matrix::zeros(size, size);
        let mut parts = [(); 3].map(|()| vec![0.0; size]);
        let (a, b, vr) = (
            entries(&mut first),
            entries(&mut second),
            entries(&mut packed),
        );
        iterate(size, |work, length, status| unsafe {
            let ([ar, ai, beta], vl) = (parts.each_mut().map(|part| part.as_mut_ptr()), &mut 0.0);
            #[rustfmt::skip]
            let () = (self.ggev)(
                &b'N', &b'V', n, a, n, b, n, ar, ai, beta, vl, &1, vr, n, work, length, status, 1, 1,
            );
        })?;
        let [real, imaginary, beta] = parts;
        Ok(GeneralizedEigen {
            alpha: join_parts(&real, &imaginary),
            beta: beta.into_iter().map(Complex64::from).collect(),
            vectors: packed.unpack_pairs(&imaginary),
        })
    }
}
