//! Linear equations among weights, solved as they arrive.

/// Weights are small fractions, so anything below this is the rounding of a zero.
pub(super) const NEGLIGIBLE: f64 = 1e-9;

/// A linear form: variables in rising order, each with a factor that is not zero.
#[derive(Clone, Debug, Default)]
pub(super) struct Form(pub Vec<(usize, f64)>);

impl Form {
    pub fn variable(index: usize) -> Self {
        Self(vec![(index, 1.0)])
    }

    /// `self + factor · other`.
    #[must_use]
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let mut terms = self.0.clone();
        for &(variable, part) in &other.0 {
            match terms.binary_search_by_key(&variable, |term| term.0) {
                Ok(place) => terms[place].1 += factor * part,
                Err(place) => terms.insert(place, (variable, factor * part)),
            }
        }
        terms.retain(|term| term.1.abs() > NEGLIGIBLE);
        Self(terms)
    }

    #[must_use]
    pub fn times(&self, factor: f64) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The factor of one variable.
    pub fn factor(&self, variable: usize) -> f64 {
        let term = self.0.iter().find(|term| term.0 == variable);
        term.map_or(0.0, |term| term.1)
    }

    /// The number that `other` is multiplied by to give this form, if there is one.
    pub fn ratio(&self, other: &Self) -> Option<f64> {
        let ratio = self.0.last()?.1 / other.0.last()?.1;
        self.plus(-ratio, other).is_zero().then_some(ratio)
    }
}

/// Homogeneous equations. Each is solved for its last variable, so early variables stay free.
#[derive(Clone, Default)]
pub(super) struct Relations {
    solved: Vec<Option<Form>>,
}

impl Relations {
    pub fn new_variable(&mut self) -> Form {
        self.solved.push(None);
        Form::variable(self.solved.len() - 1)
    }

    pub fn variable_count(&self) -> usize {
        self.solved.len()
    }

    /// The same form in the free variables.
    pub fn reduced(&self, mut form: Form) -> Form {
        let solved = |&(variable, factor): &(usize, f64)| {
            Some((variable, factor, self.solved[variable].as_ref()?))
        };
        while let Some((variable, factor, value)) = form.0.iter().rev().find_map(solved) {
            form.0.retain(|term| term.0 != variable);
            form = form.plus(factor, value);
        }
        form
    }

    pub fn equate(&mut self, a: &Form, b: &Form) {
        let mut difference = self.reduced(a.plus(-1.0, b));
        if let Some((variable, factor)) = difference.0.pop() {
            self.solved[variable] = Some(difference.times(-1.0 / factor));
        }
    }

    /// Makes a free variable of `form` take whatever value gives `form` that of `value`. The
    /// variable is the last one of `form`, and `value` must not lead back to it.
    pub fn solve_for_last(&mut self, mut form: Form, value: &Form) {
        if let Some((variable, factor)) = form.0.pop() {
            self.solved[variable] = Some(value.plus(-1.0, &form).times(1.0 / factor));
        }
    }
}
