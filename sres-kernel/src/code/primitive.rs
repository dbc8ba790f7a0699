//! The functions that each language's printer supplies.

/// What a value holds one number for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    /// Nothing: it is one number. Its functions end in `_f`.
    Number,
    /// Each instance: it is a number in the single call, and a vector in a batch. They end in `_d`.
    Item,
    /// Each SIMD lane.
    Vector,
}

impl Width {
    /// How the names of its functions end.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Number => "_f",
            Self::Item => "_d",
            Self::Vector => "",
        }
    }
}

/// Those that exist for every [`Width`].
const LANE_WISE: &[&str] = &[
    "splat",
    "fma",
    "fnma",
    "product_error",
    "abs",
    "sqrt",
    "below",
    "pick",
    "power_of_two",
    "rough_cbrt",
    "sin",
    "cos",
    "asin",
    "acos",
    "atan2",
    "exp",
    "log",
    "pow",
];

/// Those that convert, or that move numbers.
const OTHERS: &[&str] = &[
    "load",
    "store",
    "listed",
    "first_lane",
    "entry",
    "local",
    "vectors",
    "numbers",
    "as_count",
    "as_number",
    "as_place",
    "lowest_bit",
    "rounded_product",
    "gather",
    "lane",
    "hidden",
    "prefetch",
    "strided",
    "transpose",
    "as_bit",
    "as_bits",
    "first_bit",
    "count_bits",
];

/// A function that is not in the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// One that acts on each lane alone.
    LaneWise(&'static str, Width),
    /// A double-double from its two parts.
    Join(Width),
    /// An item as a vector.
    Wide,
    /// Memory as items.
    Items,
    /// Any other, which is the same in both calls.
    Other(&'static str),
}

impl Primitive {
    /// Its name in a fixed part.
    pub fn name(self) -> String {
        match self {
            Self::LaneWise(name, width) => format!("{name}{}", width.suffix()),
            Self::Join(width) => format!("join{}", width.suffix()),
            Self::Wide => "wide".into(),
            Self::Items => "items".into(),
            Self::Other(name) => name.into(),
        }
    }

    /// The one that a fixed part means by a name.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let lane_wise = |width: Width| {
            let stem = name.strip_suffix(width.suffix())?;
            let known = LANE_WISE.iter().find(|known| **known == stem)?;
            Some(Self::LaneWise(known, width))
        };
        match name {
            "join" => Some(Self::Join(Width::Vector)),
            "join_f" => Some(Self::Join(Width::Number)),
            "wide" => Some(Self::Wide),
            "items" => Some(Self::Items),
            _ => [Width::Number, Width::Item, Width::Vector]
                .into_iter()
                .find_map(lane_wise)
                .or_else(|| Some(Self::Other(OTHERS.iter().find(|known| **known == name)?))),
        }
    }
}
