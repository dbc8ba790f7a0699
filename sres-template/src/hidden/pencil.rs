//! A generalized eigenproblem A·y = x·B·y, and the removal of its parasitic eigenvalues.
//!
//! A combination of rows in which B vanishes is an equation free of x, which every eigenvector of a
//! finite eigenvalue satisfies. It removes one entry of y, and with it one infinite eigenvalue. The
//! same holds for A and the eigenvalue zero. How many go in each round is found once, exactly, so
//! that floats decide no rank.

use sres_poly::Scalar;

/// Which parasitic eigenvalues are meant.
#[derive(Clone, Copy)]
pub enum Parasite {
    /// Those at infinity, where B is singular.
    Infinite,
    /// Those at zero, where A is singular.
    Zero,
}

/// Every row is a linear form in the entries of y that are left.
pub struct Pencil<S> {
    /// A, by rows.
    pub a: Vec<Vec<S>>,
    /// B, by rows.
    pub b: Vec<Vec<S>>,
    /// The entries of the original y.
    pub lift: Vec<Vec<S>>,
}

/// The row and column of the best pivot, unless all are zero or NaN.
fn best_pivot<S: Scalar>(rows: &[Vec<S>]) -> Option<(usize, usize)> {
    let (mut best, mut largest) = (None, 0.0);
    for (row, entries) in rows.iter().enumerate() {
        for (col, entry) in entries.iter().enumerate() {
            if entry.magnitude() > largest {
                (best, largest) = (Some((row, col)), entry.magnitude());
            }
        }
    }
    best
}

fn subtract<S: Scalar + Copy>(target: &mut [S], factor: S, source: &[S]) {
    if factor != S::whole(0) {
        (target.iter_mut().zip(source)).for_each(|(entry, &part)| *entry = *entry - factor * part);
    }
}

impl<S: Scalar + Copy> Pencil<S> {
    /// The pencil of this size with A = B = 0.
    pub fn zeros(size: usize) -> Self {
        let zeros = vec![vec![S::whole(0); size]; size];
        let mut lift = zeros.clone();
        (0..size).for_each(|place| lift[place][place] = S::whole(1));
        Self {
            a: zeros.clone(),
            b: zeros,
            lift,
        }
    }

    /// One round, with complete pivoting. It removes at least `least` eigenvalues, and more if
    /// `least` is zero and exact zeros allow it. Returns how many, or `None` if the pencil is singular.
    pub fn remove(&mut self, parasite: Parasite, least: usize) -> Option<usize> {
        let (vanishing, other) = match parasite {
            Parasite::Infinite => (&mut self.b, &mut self.a),
            Parasite::Zero => (&mut self.a, &mut self.b),
        };
        let size = vanishing.len();
        let mut rank = 0;
        while rank + least < size {
            let Some((row, col)) = best_pivot(&vanishing[rank..]) else {
                (least == 0).then_some(())?;
                break;
            };
            vanishing.swap(rank, rank + row);
            other.swap(rank, rank + row);
            let (lead, partner) = (vanishing[rank].clone(), other[rank].clone());
            let scale = S::whole(1).divide(&lead[col])?;
            rank += 1;
            for (line, beside) in vanishing[rank..].iter_mut().zip(&mut other[rank..]) {
                let factor = line[col] * scale;
                subtract(line, factor, &lead);
                subtract(beside, factor, &partner);
                line[col] = S::whole(0);
            }
        }
        vanishing.truncate(rank);
        let mut constraints = other.split_off(rank);
        while !constraints.is_empty() {
            let (row, col) = best_pivot(&constraints)?;
            let lead = constraints.swap_remove(row);
            let scale = S::whole(1).divide(&lead[col])?;
            let forms = [&mut self.a, &mut self.b, &mut self.lift, &mut constraints];
            for form in forms.into_iter().flatten() {
                let factor = form[col] * scale;
                subtract(form, factor, &lead);
                form.swap_remove(col);
            }
        }
        Some(size - rank)
    }

    /// Over an exact field: removes all of one kind, and returns how many went in each round.
    pub fn remove_all(&mut self, parasite: Parasite) -> Option<Vec<usize>> {
        let mut rounds = Vec::new();
        loop {
            match self.remove(parasite, 0)? {
                0 => return Some(rounds),
                count => rounds.push(count),
            }
        }
    }
}
