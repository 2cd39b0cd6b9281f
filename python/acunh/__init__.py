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
from ._derivation import Derivation, Step
from ._native import VERSION as _VERSION
from ._native import Expression, Formula, Function, SolutionAutomaton, Sort, Term
from ._session import Session
from ._solver import Solver
from ._terms import (
    TERM,
    ZERO,
    And,
    FormulaLike,
    If,
    Implies,
    Not,
    Or,
    TermLike,
    asym,
    boolean,
    booleans,
    constant,
    constants,
    deducible,
    distinct,
    h,
    in_span,
    irreducible,
    occurs,
    parse_formula,
    parse_term,
    unknown,
    unknowns,
    variable,
    variables,
    xor,
)
from .errors import (
    BusyError,
    ComparisonWarning,
    Error,
    ParseError,
    RuleError,
    ScriptError,
    SortError,
    StateError,
    Stopped,
    TooLargeError,
    UnsupportedError,
)

__version__: str = _VERSION

__all__ = [
    "TERM",
    "ZERO",
    "And",
    "BusyError",
    "ComparisonWarning",
    "Derivation",
    "Error",
    "Expression",
    "Formula",
    "FormulaLike",
    "Function",
    "If",
    "Implies",
    "Listing",
    "Model",
    "Not",
    "Or",
    "ParseError",
    "RuleError",
    "ScriptError",
    "Session",
    "SolutionAutomaton",
    "Solver",
    "Sort",
    "SortError",
    "StateError",
    "Step",
    "Stopped",
    "Substitution",
    "Term",
    "TermLike",
    "TooLargeError",
    "UnsupportedError",
    "Variant",
    "Verdict",
    "asym",
    "boolean",
    "booleans",
    "constant",
    "constants",
    "deducible",
    "distinct",
    "h",
    "in_span",
    "irreducible",
    "occurs",
    "parse_formula",
    "parse_term",
    "unknown",
    "unknowns",
    "variable",
    "variables",
    "xor",
]
