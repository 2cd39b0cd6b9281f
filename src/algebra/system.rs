//! Solves A·x = b for one matrix and any number of right-hand sides.

use super::{Basis, Vector};
use crate::limits::{Limited, Meter};

pub(crate) struct LinearSystem {
    height: u32,
    /// The span of A's columns; behind each row stands the x that gives it.
    image: Basis,
    kernel: Basis,
}

impl LinearSystem {
    /// The system whose matrix has these rows, over `width` unknowns.
    pub fn new<'a>(
        rows: impl ExactSizeIterator<Item = &'a Vector>,
        width: usize,
        meter: &mut Meter,
    ) -> Limited<LinearSystem> {
        let height = rows.len() as u32;
        let mut columns: Vec<_> = Vector::transpose(rows, width).into_iter().zip(0..).collect();
        // Short columns first: they cause the least fill.
        columns.sort_by_key(|(column, _)| column.entries().len());
        let (mut image, mut kernel) = (Basis::before(height), Basis::default());
        for (column, unknown) in columns {
            if let Some(vanished) = image.insert(column.joined(height, &Vector::unit(unknown)), meter)? {
                kernel.insert(vanished.tail(height), meter)?;
            }
        }
        Ok(LinearSystem { height, image, kernel })
    }

    /// A basis of the solutions of A·x = 0.
    pub fn kernel(&self) -> &Basis {
        &self.kernel
    }

    /// A solution of least degree, if there is any.
    pub fn solve(&self, mut right: Vector, meter: &mut Meter) -> Limited<Option<Vector>> {
        self.image.reduce_pivot(&mut right, meter)?;
        if !right.head(self.height).is_empty() {
            return Ok(None);
        }
        self.kernel.remainder(right.tail(self.height), meter).map(Some)
    }
}
