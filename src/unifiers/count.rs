//! The sizes of sets, which may be infinite or too large for a machine word.

use std::fmt;

use num_bigint::BigUint;

use crate::limits::{Limited, Meter, Stop};

/// The size of a complete set of unifiers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// The set has this many members.
    Finite(Natural),
    /// The set has infinitely many members.
    Infinite,
    /// A limit ended the count.
    Unknown(Stop),
}

/// A natural number of any size. It displays in decimal.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Natural(BigUint);

impl Natural {
    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        u64::try_from(&self.0).ok()
    }
}

impl From<u64> for Natural {
    fn from(number: u64) -> Natural {
        Natural(number.into())
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// A count that is known.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Size {
    Finite(BigUint),
    Infinite,
}

impl Default for Size {
    fn default() -> Size {
        Size::ZERO
    }
}

impl From<usize> for Size {
    fn from(number: usize) -> Size {
        Size::Finite(number.into())
    }
}

impl From<Size> for Count {
    fn from(size: Size) -> Count {
        match size {
            Size::Finite(number) => Count::Finite(Natural(number)),
            Size::Infinite => Count::Infinite,
        }
    }
}

impl Size {
    pub const ZERO: Size = Size::Finite(BigUint::ZERO);

    /// Whether a list of this size has an item at `index`.
    pub fn exceeds(&self, index: usize) -> bool {
        match self {
            Size::Finite(number) => usize::try_from(number).map_or(true, |number| number > index),
            Size::Infinite => true,
        }
    }

    pub fn add(&mut self, other: &Size, meter: &mut Meter) -> Limited<()> {
        match (&mut *self, other) {
            (Size::Finite(ours), Size::Finite(theirs)) => *ours += theirs,
            _ => *self = Size::Infinite,
        }
        meter.charge(2 + self.words() / 4)
    }

    pub fn times(&self, other: &Size, meter: &mut Meter) -> Limited<Size> {
        meter.charge(4 + self.words() * other.words() / 4)?;
        Ok(match (self, other) {
            (Size::Finite(ours), Size::Finite(theirs)) => Size::Finite(ours * theirs),
            _ if *self == Size::ZERO || *other == Size::ZERO => Size::ZERO,
            _ => Size::Infinite,
        })
    }

    /// The number of subsets with at least one member.
    pub fn inhabited_subsets(&self, meter: &mut Meter) -> Limited<Size> {
        let Size::Finite(members) = self else {
            return Ok(Size::Infinite);
        };
        let bits = u32::try_from(members).map_err(|_| Stop::Memory)?;
        meter.reserve(bits as usize / 4)?;
        Ok(Size::Finite((BigUint::from(1u8) << bits) - 1u8))
    }

    fn words(&self) -> usize {
        match self {
            Size::Finite(number) => number.bits() as usize / 64 + 1,
            Size::Infinite => 1,
        }
    }
}
