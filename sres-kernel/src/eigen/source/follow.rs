/// The squared residual and step of a root that plain digits confirm: a step of 3e-8 leaves 1e-15.
const CONFIRMED: f64 = 1e-15;
/// The squared step that a confirmed start may leave untaken: outputs can magnify it a thousandfold.
const UNMOVED: f64 = 1e-19;
/// The squared condition number up to which plain digits locate a root to 1e-9.
const WELL_CONDITIONED: f64 = 1e13;
/// A slope below this counts as zero. The rounding of double-doubles then moves a point by 1e-10 at most.
const DD_DAMPING: f64 = 1e-22;
/// The squared condition number of a point that the rounding of the inputs may move anywhere.
const SOFT: f64 = 1e28;
/// The squared condition number from which a point may lie in a valley, and the least slope of its sides.
const STIFF: f64 = 1e16;
const STEEP: f64 = 1e-5;
/// Newton's method halves the error at a double root, so this many steps gain twelve digits.
const PATIENT_STEPS: usize = 40;
/// So many plain steps take a start with two digits to sixteen, and cost half of one careful step.
const HURRIED_STEPS: usize = 4;
/// They may also lead a poor start to a mere minimum, so its squared residual must then be near rounding.
const HURRIED_RESIDUAL: f64 = 1e-26;
/// The weight of the squared step beside the squared residual, in choosing the best point.
const STEP_WEIGHT: f64 = 1e-16;
/// The squared step at which patient polishing may stop: ten digits.
const DD_STEP: f64 = 1e-20;
/// The squared residual of a root: that of a point with plain digits, with a margin of 100.
const DD_RESIDUAL: f64 = 1e-28;
/// The squared condition number of a multiple root, which is located to about 1e-11.
const SINGULAR_JACOBIAN: f64 = 1e22;
/// A singular point this many times an unknown's least size is on its way to infinity.
const AT_INFINITY: f64 = 1e8;
/// The relative distances within which two points are one root: the square root of rounding, and
/// for a multiple root about its cube root.
const SAME_SIMPLE_ROOT: f64 = 1e-7;
const SAME_MULTIPLE_ROOT: f64 = 5e-6;
/// What the squared condition number adds to that distance: at most 1e-4.
const BLUR: f64 = 1e-26;
/// A start belongs to a root within so many times NARROW: its eigenvalue has lost at most that much more.
const OWN_START: f64 = 1e3;
/// A relative change that no plain number sees.
const HAIR: f64 = 1e-18;

/// Reads a point for each bracket into STARTS. The polynomial is in the eigenvalue less `centre`.
fn read_starts(w: Numbers, count: usize, centre: f64) {
    let mut v: Vectors = vectors(w + VECTORS);
    for round in 0..(count + LANES - 1) / LANES {
        refine(w, round, first_lanes(count - round * LANES), true);
        // A hair off a tidy eigenvalue, P is not exactly singular.
        let eigenvalue: DoubleDouble = two_sum(v[EIGENVALUE], splat(centre));
        put(numbers(v + EIGENVALUE), two_sum(eigenvalue.high, eigenvalue.low + fma(splat(HAIR), eigenvalue.high, splat(HAIR * AS_GOOD_AS_ZERO * SCALE))));
        dd_interpret(INVERSE_ITERATION_STEPS, INVERSE_ITERATION_STEPS_LEN, v, w + ITEMS);
        dd_interpret(READ_BACK_STEPS, READ_BACK_STEPS_LEN, v, w + ITEMS);
        for unknown in 0..UNKNOWNS {
            v[STARTS + round * UNKNOWNS + unknown] = v[POINT + unknown];
        }
    }
}

#[inline(always)]
fn set_vector(w: Numbers, slot: usize, value: V) {
    put(w + VECTORS + slot * LANES, exactly(value));
}

/// Judges one round of starts with plain numbers, which is enough if each is plainly a root or
/// plainly none, after some `steps`. Returns what `polish_patiently` would, or 0 if that is needed.
fn confirm(w: Numbers, starts: Vectors, live: usize, steps: usize) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        v[POINT + unknown] = starts[unknown];
    }
    v[ACTIVE] = splat(as_number(steps));
    v[DAMPING] = splat(PLAIN_DAMPING);
    polish(w);
    let mut expected: usize = live;
    if DEGREE > ROOTS {
        expected &= below(v[ERROR], splat(PLAINLY_FALSE));
    }
    for _step in 0..steps {
        v[ACTIVE] = splat(1.0);
        polish(w);
    }
    // Without a step, the point keeps the error that it has.
    let unrest: V = fma(splat(pick_f(0.0, as_number(steps), 1.0, CONFIRMED / UNMOVED)), v[STEP], v[ERROR]);
    if (expected & below(fma(splat(CONFIRMED / WELL_CONDITIONED), v[CONDITION_SQUARED], unrest), splat(CONFIRMED))) != expected {
        return 0;
    }
    return expected | (expected << LANES);
}

/// Takes steps that see only the steep sides of the bent valley in which nearly dependent equations
/// all vanish. A step along that valley leaves it, and then their slopes say nothing of the root.
fn return_to_the_valley(w: Numbers) {
    let v: Vectors = vectors(w + VECTORS);
    set_vector(w, DAMPING, splat(STEEP));
    for _step in 0..2 {
        set_vector(w, ACTIVE, splat(1.0));
        dd_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w + ITEMS);
    }
    set_vector(w, DAMPING, splat(DD_DAMPING));
}

/// Polishes one round of starts for long enough to reach a multiple root, and leaves each lane at
/// its best point. Returns the lanes that are at a root, and above them those that began near one.
fn polish_patiently(w: Numbers, starts: Vectors, live: usize, is_trusted: bool) -> usize {
    let mut v: Vectors = vectors(w + VECTORS);
    for unknown in 0..UNKNOWNS {
        set_vector(w, POINT + unknown, starts[unknown]);
    }
    set_vector(w, DAMPING, splat(DD_DAMPING));
    let mut least: V = splat(1e300);
    let mut condition_squared: V = least;
    let mut last_error: V = least;
    let mut plausible: usize = 0;
    let mut moving: usize = live;
    for step in 0..PATIENT_STEPS {
        for unknown in 0..UNKNOWNS {
            v[PREVIOUS + unknown] = v[POINT + unknown];
        }
        set_vector(w, ACTIVE, splat(1.0));
        dd_interpret(SETTLE_STEPS, SETTLE_STEPS_LEN, v, w + ITEMS);
        // A point that runs off to infinity has a small error too, but takes long steps.
        let merit: V = fma(splat(STEP_WEIGHT), v[STEP], v[ERROR]);
        for unknown in 0..UNKNOWNS {
            v[BEST + unknown] = pick(merit, least, v[PREVIOUS + unknown], v[BEST + unknown]);
        }
        condition_squared = pick(merit, least, v[CONDITION_SQUARED], condition_squared);
        least = pick(merit, least, merit, least);
        if step == 0 {
            plausible = below(v[ERROR], splat(PLAINLY_FALSE));
            if DEGREE > ROOTS && is_trusted {
                moving &= plausible;
            }
        }
        moving &= below(splat(DD_STEP), v[STEP]) | below(splat(0.1 * DD_RESIDUAL), v[ERROR]);
        if step >= 6 {
            moving &= below(v[ERROR], splat(0.5) * last_error);
        }
        last_error = v[ERROR];
        if moving == 0 {
            break;
        }
        if !MULTIPLE_ROOTS && (moving & below(splat(STIFF), v[CONDITION_SQUARED]) & below(v[CONDITION_SQUARED], splat(0.01 / (DD_DAMPING * DD_DAMPING)))) != 0 {
            // The start may have been outside it too.
            for unknown in 0..UNKNOWNS * as_bit(step == 0) {
                set_vector(w, POINT + unknown, starts[unknown]);
            }
            return_to_the_valley(w);
        }
    }
    let mut extent: V = splat(0.0);
    for unknown in 0..UNKNOWNS {
        v[POINT + unknown] = v[BEST + unknown];
        extent = fma(abs(v[BEST + unknown]), splat(1.0 / FLOORS[unknown]), extent);
    }
    v[CONDITION_SQUARED] = condition_squared;
    let mut finite: usize = below(condition_squared, splat(SINGULAR_JACOBIAN)) | below(extent, splat(AT_INFINITY));
    if is_trusted {
        // Each eigenvalue of a regular template is a root, however far out. An extra one may stand
        // for infinity, but there the equations hold a point nowhere.
        let mut located: usize = first_lanes(LANES);
        if DEGREE > ROOTS {
            located = below(condition_squared, splat(SOFT));
        }
        finite |= located & below(extent, splat(FARTHEST));
    }
    return (below(least, splat(DD_RESIDUAL)) & finite & live) | (plausible << LANES);
}

/// Whether a lane's point and another differ by less than a share of each unknown.
#[inline(always)]
fn is_near(w: Numbers, lane: usize, other: Numbers, stride: usize, share: f64) -> bool {
    for unknown in 0..UNKNOWNS {
        let own: f64 = w[VECTORS + (POINT + unknown) * LANES + lane];
        if abs_f(own - other[unknown * stride]) > share * (abs_f(own) + FLOORS[unknown]) {
            return false;
        }
    }
    return true;
}

/// Whether it is near none of the first `count` points in KNOWN.
#[inline(always)]
fn is_new(w: Numbers, lane: usize, count: usize, share: f64) -> bool {
    for other in 0..count {
        if is_near(w, lane, w + KNOWN + other * UNKNOWNS, 1, share) {
            return false;
        }
    }
    return true;
}

/// Adds the new roots that the starts lead to. Returns whether each start was at a root of its
/// own, or plainly at none, which leaves no reason to look further. A point that is too soft for
/// polishing to move is only as good as its eigenvalue, so it is no root if that `is_blurred`.
/// Starts from a nearby instance need some plain `steps`, and leave a doubt if those are not enough.
/// DISMISSED gets how many starts are taken for those of extra eigenvalues.
fn follow_starts(mut w: Numbers, count: usize, is_trusted: bool, steps: usize, is_blurred: bool, out: Numbers, mut found: Counts) -> bool {
    let v: Vectors = vectors(w + VECTORS);
    let mut complete: bool = true;
    let mut dismissed: usize = 0;
    for round in 0..(count + LANES - 1) / LANES {
        let mut live: usize = first_lanes(count - round * LANES);
        let starts: Vectors = v + STARTS + round * UNKNOWNS;
        let mut verdict: usize = 0;
        if is_trusted {
            verdict = confirm(w, starts, live, steps);
            if verdict == 0 && steps == 0 && !MULTIPLE_ROOTS {
                verdict = confirm(w, starts, live, HURRIED_STEPS);
                if (verdict & below(v[ERROR], splat(HURRIED_RESIDUAL))) != (verdict & live) {
                    verdict = 0;
                }
            }
        }
        if verdict == 0 {
            complete = complete && steps == 0;
            verdict = polish_patiently(w, starts, live, is_trusted && steps == 0);
        }
        report(w);
        if LATE_OUTPUTS {
            way_back(w);
        }
        while live != 0 {
            let lane: usize = lowest_bit(live);
            live &= live - 1;
            let condition_squared: f64 = w[VECTORS + CONDITION_SQUARED * LANES + lane];
            let is_root: bool = ((verdict >> lane) & 1) != 0 && !(is_blurred && condition_squared > SOFT);
            let is_expected: bool = DEGREE == ROOTS || ((verdict >> (LANES + lane)) & 1) != 0;
            let is_wanted: bool = w[VECTORS + WANTED_ROOT * LANES + lane] > 0.0;
            dismissed += as_bit(!is_expected || (UNWANTED_IS_EXTRA && !is_wanted));
            let is_multiple: bool = MULTIPLE_ROOTS && condition_squared > WELL_CONDITIONED;
            if is_expected && !(is_root && (is_multiple || is_near(w, lane, numbers(starts) + lane, LANES, OWN_START * NARROW))) {
                complete = false;
            }
            // The softer the equations are at a root, the less sharply it is located.
            let blur: f64 = pick_f(condition_squared, 0.1 * WELL_CONDITIONED, SAME_SIMPLE_ROOT, SAME_MULTIPLE_ROOT)
                + BLUR * pick_f(condition_squared, SINGULAR_JACOBIAN, condition_squared, SINGULAR_JACOBIAN);
            let known: usize = as_place(w[KNOWN_COUNT]);
            if is_root && is_wanted && known < ROOTS && is_new(w, lane, known, blur) {
                let written: usize = write_outputs(w, lane, out, found[0]);
                if COUNTS_ALL || written > found[0] {
                    for unknown in 0..UNKNOWNS {
                        w[KNOWN + known * UNKNOWNS + unknown] = w[VECTORS + (POINT + unknown) * LANES + lane];
                    }
                    w[KNOWN_COUNT] += 1.0;
                    w[NEW_REGULAR_ROOTS] += as_number(below_f(condition_squared, SINGULAR_JACOBIAN));
                }
                found[0] = as_count(written);
            }
        }
    }
    w[DISMISSED] = as_number(dismissed);
    return complete;
}
