//! The length of the string in a buffer, after Allamigeon, Godard and Hymans (2006), section 3.2.

use crate::{Int, Lattice};

/// What is known of a character: the paper's **0**, **1** and ⊤.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Character {
    /// The terminator.
    Zero,
    /// Anything else.
    NonZero,
    /// Either.
    Any,
}

impl Character {
    /// The class of these values.
    pub fn of(values: &Int) -> Self {
        match values.as_constant() {
            Some(0) => Self::Zero,
            _ if values.contains(0) || values.is_empty() => Self::Any,
            _ => Self::NonZero,
        }
    }
}

/// The place of the first terminator in a buffer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Length {
    /// The size of the buffer in bytes.
    pub size: u64,
    /// Where the first terminator may be. `size` stands for "nowhere".
    pub first: Int,
}

impl Length {
    /// A buffer of which nothing is known (`universe`).
    pub fn unknown(size: u64) -> Self {
        Self { size, first: Int::range(0, size.into()) }
    }

    /// A buffer filled with characters of one class.
    pub fn filled(size: u64, with: Character) -> Self {
        match with {
            Character::Zero => Self { size, first: Int::constant(0) },
            Character::NonZero => Self { size, first: Int::constant(size.into()) },
            Character::Any => Self::unknown(size),
        }
    }

    /// Whether the buffer may lack a terminator.
    pub fn may_be_unterminated(&self) -> bool {
        self.first.contains(self.size.into())
    }

    /// The lengths of the strings that the buffer may hold.
    pub fn terminated(&self) -> Int {
        self.first.at_most(i128::from(self.size) - 1)
    }

    /// The two parts before and from `at` (cut).
    pub fn cut(&self, at: u64) -> (Self, Self) {
        let (place, rest) = (i128::from(at), self.size - at);
        let left = Self { size: at, first: self.first.minimum(&Int::constant(place)) };
        // A terminator in the left part hides everything behind it.
        (
            left,
            if self.first.low() >= place {
                Self { size: rest, first: self.first.plus(-place) }
            } else {
                Self::unknown(rest)
            },
        )
    }

    /// This buffer and the next read as one (glue).
    ///
    /// The paper keeps this buffer's own "nowhere" in the result, which would lose the `[2; 10]` of its example 1.
    pub fn glue(&self, next: &Self) -> Self {
        let behind = if self.may_be_unterminated() { next.first.plus(self.size.into()) } else { Int::EMPTY };
        Self { size: self.size + next.size, first: self.terminated().join(&behind) }
    }

    /// `count` buffers like this one, glued.
    pub fn repeated(&self, count: u64) -> Self {
        let (size, found) = (self.size * count, self.terminated());
        let first = match self.may_be_unterminated() {
            _ if count == 0 => Int::constant(0),
            _ if count == 1 => self.first.clone(),
            true if found.is_empty() => Int::constant(size.into()),
            true => Int::range(found.low(), size.into()),
            false => found,
        };
        Self { size, first }
    }

    /// The buffer with the part from `at` replaced (the paper's Φ).
    pub fn replaced(&self, at: u64, part: &Self) -> Self {
        let end = at + part.size;
        // Each place of the old terminator is taken by itself, which a plain cut and glue would mix.
        let before = self.first.at_most(i128::from(at) - 1);
        let reaching = [self.first.clamp(at.into(), i128::from(end) - 1), self.first.at_least(end.into())];
        let cases = reaching.into_iter().filter(|first| !first.is_empty()).map(|first| {
            let (left, rest) = Self { size: self.size, first }.cut(at);
            left.glue(part).glue(&rest.cut(part.size).1).first
        });
        Self { size: self.size, first: Int::union(cases).join(&before) }
    }

    /// The buffer after one character is stored at one of `places`, which lie inside it (`write`).
    pub fn stored(&self, places: &Int, character: Character) -> Self {
        let zero = || self.first.minimum(places);
        let non_zero = || {
            let overwritten = self.first.meet(places);
            if overwritten.is_empty() {
                return self.first.clone();
            }
            let kept = places.as_constant().map_or_else(|| self.first.clone(), |place| self.first.without(place));
            kept.join(&Int::range(overwritten.low() + 1, self.size.into()))
        };
        let first = match character {
            Character::Zero => zero(),
            Character::NonZero => non_zero(),
            Character::Any => zero().join(&non_zero()),
        };
        Self { size: self.size, first }
    }

    /// The character at any of `places` (`read`).
    pub fn character_at(&self, places: &Int) -> Character {
        match places.as_constant() {
            _ if places.high() < self.first.low() => Character::NonZero,
            Some(place) if self.first.as_constant() == Some(place) && place < self.size.into() => Character::Zero,
            _ => Character::Any,
        }
    }

    /// The buffer once the character at one of `places` is known (`guard`).
    pub fn guard(&self, places: &Int, character: Character) -> Self {
        let first = match (character, places.as_constant()) {
            (Character::Zero, _) => self.first.at_most(places.high()),
            (Character::NonZero, Some(place)) => self.first.without(place),
            (Character::NonZero, None) | (Character::Any, _) => self.first.clone(),
        };
        Self { size: self.size, first }
    }
}
