//! Asymmetric unification modulo XOR with a homomorphism.
