"""A solver for asymmetric unification modulo XOR with a homomorphism (ACUNh).

>>> x, y = unknowns("x y")
>>> b = constant("b")
>>> solver = Solver()
>>> solver.add(asym(h(x) ^ b, x ^ y))
>>> solver.check()
Verdict.SAT
>>> solver.model()
{x: b, y: h(b)}
"""

from ._answers import Listing, Model, Substitution, Variant, Verdict
from ._native import Expression, Formula, Function, SolutionAutomaton, Sort, Term
from ._session import Session
from ._solver import Solver
from ._terms import (
    TERM,
    ZERO,
    And,
    If,
    Implies,
    Not,
    Or,
    asym,
    boolean,
    booleans,
    constant,
    constants,
    distinct,
    h,
    in_span,
    irreducible,
    occurs,
    unknown,
    unknowns,
    variable,
    variables,
    xor,
)
from .errors import (
    BusyError,
    Error,
    RuleError,
    ScriptError,
    SortError,
    StateError,
    Stopped,
    TooLargeError,
    UnsupportedError,
)

__all__ = [
    "TERM",
    "ZERO",
    "And",
    "BusyError",
    "Error",
    "Expression",
    "Formula",
    "Function",
    "If",
    "Implies",
    "Listing",
    "Model",
    "Not",
    "Or",
    "RuleError",
    "ScriptError",
    "Session",
    "SolutionAutomaton",
    "Solver",
    "Sort",
    "SortError",
    "StateError",
    "Stopped",
    "Substitution",
    "Term",
    "TooLargeError",
    "UnsupportedError",
    "Variant",
    "Verdict",
    "asym",
    "boolean",
    "booleans",
    "constant",
    "constants",
    "distinct",
    "h",
    "in_span",
    "irreducible",
    "occurs",
    "unknown",
    "unknowns",
    "variable",
    "variables",
    "xor",
]
