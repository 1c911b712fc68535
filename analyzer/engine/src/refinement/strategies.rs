//! The ways to spend precision, in the order in which they are tried: the cheapest first.

use airtight_memory::plan::Precision;

/// What a strategy is spent on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scope {
    /// For each open check, the nearest variables that feed it, and the functions whose locals they are.
    Local(usize),
    /// For each open check, the nearest variables that feed it, and the functions that set them.
    Near(usize),
    /// The nearest variables that feed any open check, the functions that set them, and all their callers.
    Wide(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Strategy {
    /// The least effort that tries it.
    pub effort: u8,
    pub scope: Scope,
    pub precision: Precision,
}

const PATHS: Precision = Precision {
    counted_turns: 64,
    unroll_work: 10_000,
    paths: 4,
    keys: true,
    blocks: 16,
    depth: 16,
    ..Precision::BASIC
};
const CASES: Precision = Precision {
    counted_turns: 1100,
    other_turns: 40,
    unroll_work: 200_000,
    paths: 128,
    cases: 64,
    blocks: 32,
    depth: 24,
    ..PATHS
};
const RELATIONS: Precision = Precision {
    counted_turns: 4,
    other_turns: 0,
    unroll_work: 2_000,
    paths: 2,
    relations: true,
    blocks: 2,
    ..Precision::BASIC
};
const KEYED_RELATIONS: Precision = Precision { keys: true, fills: true, paths: 4, other_turns: 1, ..RELATIONS };
const ALL: Precision = Precision {
    paths: 24,
    cases: 16,
    counted_turns: 16,
    other_turns: 2,
    unroll_work: 20_000,
    blocks: 8,
    depth: 8,
    ..KEYED_RELATIONS
};

const fn strategy(effort: u8, scope: Scope, precision: Precision) -> Strategy {
    Strategy { effort, scope, precision }
}

/// For a program whose first pass is so cheap that its whole call tree can be followed closely.
pub(super) const FOR_SMALL: &[Strategy] = &[
    strategy(1, Scope::Wide(400), PATHS),
    strategy(1, Scope::Local(8), RELATIONS),
    strategy(1, Scope::Near(12), RELATIONS),
    strategy(1, Scope::Wide(80), RELATIONS),
    strategy(1, Scope::Near(12), KEYED_RELATIONS),
    strategy(1, Scope::Wide(80), KEYED_RELATIONS),
    strategy(1, Scope::Local(12), CASES),
    strategy(1, Scope::Local(12), ALL),
    strategy(1, Scope::Wide(200), CASES),
    strategy(1, Scope::Wide(80), ALL),
    strategy(
        2,
        Scope::Wide(1000),
        Precision {
            paths: 1024,
            cases: 256,
            other_turns: 300,
            unroll_work: 5_000_000,
            counted_turns: 70_000,
            blocks: 64,
            depth: 64,
            ..CASES
        },
    ),
    strategy(
        2,
        Scope::Wide(200),
        Precision {
            paths: 128,
            cases: 64,
            counted_turns: 64,
            other_turns: 16,
            unroll_work: 500_000,
            blocks: 16,
            depth: 16,
            ..ALL
        },
    ),
];

pub(super) const FOR_LARGE: &[Strategy] = &[
    strategy(1, Scope::Local(4), Precision { paths: 4, ..Precision::BASIC }),
    strategy(1, Scope::Local(6), RELATIONS),
    strategy(1, Scope::Local(8), Precision { paths: 16, cases: 16, counted_turns: 256, keys: false, ..PATHS }),
    strategy(1, Scope::Near(10), RELATIONS),
    strategy(1, Scope::Near(24), KEYED_RELATIONS),
    strategy(2, Scope::Wide(400), PATHS),
    strategy(2, Scope::Near(24), ALL),
    strategy(2, Scope::Wide(80), KEYED_RELATIONS),
    strategy(3, Scope::Wide(200), CASES),
];
