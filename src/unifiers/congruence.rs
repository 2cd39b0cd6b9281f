//! Congruences between polynomials, which tell the cosets of a submodule apart even where it has torsion.

use crate::algebra::{Poly, Vector};
use crate::limits::{Limited, Meter};

/// Says that a form is a multiple of the modulus. With the modulus 0 it is an equation.
///
/// Over atoms the form is a term, and then the coefficient of each atom in its value must be such a multiple. That
/// stays so in every instance, as an equation does.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Congruence {
    pub form: Vector,
    pub modulus: Poly,
}

impl Congruence {
    pub fn equation(form: Vector) -> Congruence {
        Congruence { form, modulus: Poly::default() }
    }

    pub fn is_equation(&self) -> bool {
        self.modulus.is_zero()
    }

    /// The same congruence, in which no entry of the form is a multiple of the modulus.
    pub fn reduced(self, meter: &mut Meter) -> Limited<Congruence> {
        let entry =
            |(index, poly): &(u32, Poly)| Ok((*index, remainder(poly.clone(), &self.modulus, meter)?));
        Ok(Congruence { form: self.form.entries().iter().map(entry).collect::<Limited<_>>()?, ..self })
    }
}

/// The remainder of a division. Modulo 0, a polynomial is its own.
pub(super) fn remainder(mut poly: Poly, modulus: &Poly, meter: &mut Meter) -> Limited<Poly> {
    while !modulus.is_zero() && !poly.is_zero() && poly.degree() >= modulus.degree() {
        poly.add_product(&poly.leading_quotient(modulus), modulus, meter)?;
    }
    Ok(poly)
}
