//! Gaussian elimination over Z_p, for those who need its numbers and not only its zeros.

use sres_poly::Zp;

/// Vectors of one length in row echelon form, added one at a time.
#[derive(Clone, Default)]
pub struct RowEchelon {
    /// Each row's pivot column, where it is 1 and every later row is 0.
    rows: Vec<(usize, Vec<Zp>)>,
}

/// `target += factor · source`.
pub fn add_multiple(target: &mut [Zp], factor: Zp, source: &[Zp]) {
    if factor.value() != 0 {
        (target.iter_mut().zip(source)).for_each(|(sum, &entry)| *sum = *sum + factor * entry);
    }
}

impl RowEchelon {
    /// Makes a vector zero in every pivot column, by adding multiples of the rows.
    pub fn reduce(&self, vector: &mut [Zp]) {
        for (pivot, row) in &self.rows {
            let factor = -vector[*pivot];
            add_multiple(&mut vector[*pivot..], factor, &row[*pivot..]);
        }
    }

    /// Adds a vector, unless it depends on the rows.
    pub fn insert(&mut self, mut vector: Vec<Zp>) -> bool {
        self.reduce(&mut vector);
        let lead = (0..vector.len()).find_map(|col| Some((col, vector[col].inverse()?)));
        let monic = |(pivot, scale)| (pivot, vector.iter().map(|&x| x * scale).collect());
        self.rows.extend(lead.map(monic));
        lead.is_some()
    }

    /// The rising pivot columns, and the rows of the reduced row echelon form.
    pub fn into_reduced(self) -> (Vec<usize>, Vec<Vec<Zp>>) {
        let mut reduced = Self::default();
        for (pivot, mut row) in self.rows.into_iter().rev() {
            reduced.reduce(&mut row);
            reduced.rows.push((pivot, row));
        }
        reduced.rows.sort_unstable_by_key(|row| row.0);
        reduced.rows.into_iter().unzip()
    }
}

impl FromIterator<Vec<Zp>> for RowEchelon {
    fn from_iter<I: IntoIterator<Item = Vec<Zp>>>(vectors: I) -> Self {
        let mut echelon = Self::default();
        (vectors.into_iter()).for_each(|vector| _ = echelon.insert(vector));
        echelon
    }
}
