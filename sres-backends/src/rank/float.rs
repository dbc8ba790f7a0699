//! Rank tests in floating point.
//!
//! The search picks its pivots by the pattern of zeros, never by size, and chains hundreds of them.
//! That can cost twenty digits, so entries are three doubles wide and the instance is chosen with
//! care.

use multiversion::multiversion;
use sres_poly::{Graph, Node, Rng, Sample, Scalar, Values};

use super::wide::Wide;
use super::{Coefficients, RankField, Tableau, draw_values};
use crate::BackendError;

/// Rows are padded to this many entries, so that loops over them have no remainder.
const LANES: usize = 8;

/// How many nodes may be evaluated in all to choose an instance.
const AUDITION: usize = 200_000;

/// Floating point with about 47 digits, on a real instance from the problem's own distribution.
#[derive(Clone, Copy, Debug, Default)]
pub struct FloatField;

impl FloatField {
    /// A difference that is this much smaller than its terms is zero. No scaling of rows or
    /// columns changes that test.
    pub const TOLERANCE: f64 = 1e-20;
}

impl RankField for FloatField {
    fn name(&self) -> &str {
        "float"
    }

    /// Of several instances it takes the one whose values are nearest to 1, which saves digits.
    fn draw(
        &self,
        graph: &Graph,
        sample: &Sample,
        seed: u64,
    ) -> Result<Box<dyn Coefficients>, BackendError> {
        let unevenness = |values: &Values<Wide>| -> f64 {
            let sizes = graph.nodes().map(|node| values[node].magnitude());
            sizes
                .filter(|&size| size > 0.0)
                .map(|size| libm::log(size).powi(2))
                .sum()
        };
        let mut rng = Rng::with_seed(seed);
        let mut best = draw_values(graph, sample, seed)?;
        for _ in 0..(AUDITION / (graph.nodes().len() + sample.graph.nodes().len())).clamp(3, 100) {
            let other = draw_values(graph, sample, rng.u64(..));
            if let Some(other) = other
                .ok()
                .filter(|other| unevenness(other) < unevenness(&best))
            {
                best = other;
            }
        }
        Ok(Box::new(best))
    }
}

/// Consecutive entries of a row, part by part.
#[derive(Clone, Copy, Default)]
struct Block([[f64; LANES]; 3]);

impl Block {
    #[inline(always)]
    fn get(&self, lane: usize) -> Wide {
        Wide(self.0[0][lane], self.0[1][lane], self.0[2][lane])
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, value: Wide) {
        Wide(self.0[0][lane], self.0[1][lane], self.0[2][lane]) = value;
    }
}

impl Coefficients for Values<Wide> {
    fn tableau(
        &self,
        rows: usize,
        cols: usize,
        entries: &[(usize, usize, Node)],
    ) -> Box<dyn Tableau> {
        let stride = cols.max(1).div_ceil(LANES);
        let mut tableau = FloatTableau {
            cols,
            stride,
            blocks: vec![Block::default(); rows * stride],
        };
        (entries.iter()).for_each(|&(row, col, node)| tableau.set(row, col, self[node]));
        Box::new(tableau)
    }
}

#[derive(Clone)]
struct FloatTableau {
    cols: usize,
    /// The blocks of one row.
    stride: usize,
    blocks: Vec<Block>,
}

impl FloatTableau {
    fn row(&self, row: usize) -> &[Block] {
        &self.blocks[row * self.stride..][..self.stride]
    }

    fn size_of(&self, (row, col): (usize, usize)) -> f64 {
        self.row(row)[col / LANES].get(col % LANES).magnitude()
    }

    fn set(&mut self, row: usize, col: usize, value: Wide) {
        self.blocks[row * self.stride + col / LANES].set(col % LANES, value);
    }
}

impl Tableau for FloatTableau {
    fn shape(&self) -> (usize, usize) {
        (self.blocks.len() / self.stride, self.cols)
    }

    fn is_zero(&self, row: usize, col: usize) -> bool {
        self.size_of((row, col)) == 0.0
    }

    fn pattern(&self, row: usize, bits: &mut [u64]) {
        for (word, blocks) in bits.iter_mut().zip(self.row(row).chunks(64 / LANES)) {
            let leading = blocks.iter().flat_map(|block| block.0[0]).rev();
            *word = leading.fold(0, |high, part| high << 1 | u64::from(part != 0.0));
        }
    }

    fn exchange(&mut self, row: usize, col: usize) {
        exchange(&mut self.blocks, self.stride, row, col);
    }

    fn select(&self, rows: &[usize]) -> Box<dyn Tableau> {
        let lines: Vec<&[Block]> = rows.iter().map(|&row| self.row(row)).collect();
        Box::new(Self {
            blocks: lines.concat(),
            ..*self
        })
    }

    /// With complete pivoting, which reveals the rank.
    fn rank(&self) -> usize {
        let (mut rest, (rows, cols)) = (self.clone(), self.shape());
        let mut open: Vec<_> = (0..rows)
            .flat_map(|row| (0..cols).map(move |col| (row, col)))
            .collect();
        let mut rank = 0;
        loop {
            let largest = open
                .iter()
                .max_by(|&&a, &&b| rest.size_of(a).total_cmp(&rest.size_of(b)));
            let Some(&(row, col)) = largest.filter(|&&place| rest.size_of(place) > 0.0) else {
                return rank;
            };
            rest.exchange(row, col);
            open.retain(|place| place.0 != row && place.1 != col);
            rank += 1;
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512dq+avx512vl+fma", "x86_64+avx2+fma"))]
fn exchange(blocks: &mut [Block], stride: usize, row: usize, col: usize) {
    let (place, lane) = (col / LANES, col % LANES);
    let mut lead = blocks[row * stride..][..stride].to_vec();
    let Some(scale) = Wide::whole(1).divide(&lead[place].get(lane)) else {
        return;
    };
    lead[place].set(lane, Wide::whole(1));
    for block in &mut lead {
        for lane in 0..LANES {
            block.set(lane, block.get(lane) * scale);
        }
    }
    let mut busy: Vec<(usize, Block)> = lead.iter().copied().enumerate().collect();
    busy.retain(|(_, block)| block.0[0] != [0.0; LANES]);
    for (other, line) in blocks.chunks_exact_mut(stride).enumerate() {
        let factor = -line[place].get(lane);
        if other == row {
            line.copy_from_slice(&lead);
        } else if factor.0 != 0.0 {
            line[place].set(lane, Wide::default());
            for (index, source) in &busy {
                let mut block = line[*index];
                for lane in 0..LANES {
                    block.set(lane, block.get(lane) + factor * source.get(lane));
                }
                line[*index] = block;
            }
        }
    }
}
