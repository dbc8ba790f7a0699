//! A reduced extended system, and the templates that it gives.

use std::sync::Arc;

use sres_poly::{Monomial, Rng};
use sres_template::{Action, BackSubstitution, Method, Row, Size, Template};

use super::echelon::{Echelon, Element};
use super::family::{PackedFamily, Rules, Shift};
use super::partition::Partition;
use super::point::Point;

/// Rows and permissible monomials that form a valid partition. The basis is still open.
#[derive(Clone)]
pub struct Candidate {
    pub(super) family: Arc<PackedFamily>,
    pub(super) action: Point,
    pub(super) shifts: Vec<Shift>,
    pub(super) permissible: Vec<Point>,
    /// How many unknowns are found by back-substitution.
    pub(super) substituted: usize,
    /// The size of its templates.
    pub size: Size,
}

impl Candidate {
    /// The rows of a partition that pass `is_wanted`.
    pub(super) fn of(
        family: &Arc<PackedFamily>,
        partition: &Partition,
        is_wanted: impl Fn(Element) -> bool,
    ) -> Self {
        let echelon = partition.echelon;
        let rows = partition.rows() + BackSubstitution::ROWS * partition.substituted();
        Self {
            family: family.clone(),
            action: partition.action,
            shifts: echelon
                .rows()
                .filter(|&row| is_wanted(row))
                .map(|row| echelon.shift(row))
                .collect(),
            permissible: partition
                .permissible()
                .iter()
                .map(|&monomial| echelon.columns[monomial])
                .collect(),
            substituted: partition.substituted(),
            size: Size {
                rows,
                cols: rows + partition.eigenproblem(),
            },
        }
    }

    /// The monomials of the rows and of the extra polynomial's rows: the paper's B.
    pub(super) fn columns(&self) -> Vec<Point> {
        let mut columns = self.family.columns(&self.shifts);
        columns.extend(
            self.permissible
                .iter()
                .flat_map(|&point| [point, point + self.action]),
        );
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Whether the two have one formulation and one action.
    pub(super) fn is_akin(&self, other: &Self) -> bool {
        self.action == other.action
            && self.family.shared.formulation == other.family.shared.formulation
    }

    /// Another method's template, if it is one of this family's.
    pub(super) fn adopt(family: &Arc<PackedFamily>, template: &Template) -> Option<Self> {
        let Action::Unknown(unknown) = template.action else {
            return None;
        };
        let pack = |monomial: &Monomial| family.lattice.pack(monomial.exponents());
        let rows = template.rows.iter().chain(&template.offline_rows);
        let shifts: Vec<Shift> = rows
            .map(|row| Shift {
                equation: row.equation,
                multiplier: pack(&row.multiplier),
            })
            .collect();
        family.has_required_rows(&shifts).then(|| Self {
            family: family.clone(),
            action: family.lattice.unit(unknown),
            permissible: template.basis.iter().map(pack).collect(),
            substituted: template.back_substitutions.len(),
            size: template.size(),
            shifts,
        })
    }

    /// The action of its templates.
    pub fn action(&self) -> Action {
        let mut exponents = self.family.lattice.exponents(self.action).enumerate();
        match exponents.find(|step| step.1 != 0).unwrap_or_default() {
            (unknown, 1..) => Action::Unknown(unknown),
            (unknown, _) => Action::Inverse(unknown),
        }
    }

    /// Up to `count` templates that differ in their basis or back-substitutions, and so in their accuracy.
    pub fn templates(&self, count: usize) -> Vec<Template> {
        let Some(echelon) =
            Echelon::new(&self.family, self.columns(), self.shifts.clone(), &|| false)
        else {
            return Vec::new();
        };
        let Some(mut partition) = Partition::new(&echelon, self.action, Some(&self.permissible))
        else {
            return Vec::new();
        };
        let mut templates = Vec::new();
        for variant in 0..count {
            let order = self.basis_order(&partition, variant);
            let basis = partition.choose_basis(&order);
            let template = self.template(&partition, &basis, variant);
            if !templates.contains(&template) {
                templates.push(template);
            }
        }
        templates
    }

    /// The permissible monomials, with those first that should enter the basis.
    fn basis_order(&self, partition: &Partition, variant: usize) -> Vec<Element> {
        let lattice = self.family.lattice;
        let point = |monomial: &Element| partition.echelon.columns[*monomial];
        let mut order = partition.permissible().to_vec();
        order.sort_by_cached_key(|monomial| lattice.unpack(point(monomial)));
        let run = |from: Point, step: Point| {
            let line = std::iter::successors(Some(from), |&at| Some(at + step));
            line.take_while(|at| self.permissible.contains(at)).count() as i64
        };
        match variant {
            // Whole chains m, a·m, a²·m, …: each link is a unit row of the action matrix.
            0 => order
                .sort_by_cached_key(|m| -run(point(m), self.action) - run(point(m), -self.action)),
            1 => {}
            _ => {
                let mut rng = Rng::with_seed(variant as u64);
                let distance = lattice.distance_from_middle(&self.permissible, 0.5, &mut rng);
                order.sort_by_cached_key(|monomial| (1e3 * distance(point(monomial))) as i64);
            }
        }
        order
    }

    fn template(&self, partition: &Partition, basis: &[Element], variant: usize) -> Template {
        let (echelon, lattice) = (partition.echelon, self.family.lattice);
        let all = || 0..echelon.columns.len();
        let known = all().filter(|&monomial| partition.is_known(monomial));
        let common = known
            .map(|monomial| lattice.unpack(echelon.columns[monomial]))
            .reduce(|a, b| a.gcd(&b));
        let common = lattice.pack(common.as_ref().map_or(&[], Monomial::exponents));
        let monomials = |chosen: &dyn Fn(Element) -> bool| {
            let chosen = all().filter(|&monomial| chosen(monomial));
            let mut list: Vec<Monomial> = chosen
                .map(|monomial| lattice.unpack(echelon.columns[monomial] - common))
                .collect();
            list.sort_unstable_by(|a, b| b.cmp(a));
            list
        };
        let row = |shift: Shift| Row {
            equation: shift.equation,
            multiplier: lattice.unpack(shift.multiplier - common),
        };
        let is_known = |monomial| partition.is_known(monomial);
        let substitution = |unknown| {
            let mut choices: Vec<Shift> = echelon.substitutes(unknown, is_known).collect();
            choices.dedup_by_key(|shift| shift.equation);
            let row = row(*choices.iter().cycle().nth(variant)?);
            Some(BackSubstitution { unknown, row })
        };
        let rows = |offline: bool| {
            let chosen = echelon
                .rows()
                .filter(|&row| partition.is_independent(row) && echelon.is_offline(row) == offline);
            let mut list: Vec<Row> = chosen.map(|element| row(echelon.shift(element))).collect();
            list.sort_unstable();
            list
        };
        Template {
            method: match self.family.rules {
                Rules::Paper => Method::Resultant,
                Rules::Relaxed => Method::Redundant,
            },
            formulation: self.family.shared.formulation.clone(),
            action: self.action(),
            rows: rows(false),
            offline_rows: rows(true),
            excess: monomials(&|m| partition.is_eliminated(m) && !partition.is_known(m)),
            reducible: monomials(&|m| partition.is_eliminated(m) && partition.is_known(m)),
            basis: monomials(&|m| basis.contains(&m)),
            back_substitutions: (0..self.family.shared.own_unknowns)
                .filter(|&unknown| !echelon.has_pair(unknown, is_known))
                .filter_map(substitution)
                .collect(),
        }
    }
}
