"""The functions that build terms and formulas, beside the operators."""

from collections.abc import Iterable
from typing import Any, TypeAlias, overload

from ._comparisons import Symbols
from ._native import Expression, Formula, Sort, Term, make, parse
from .errors import ParseError

TermLike: TypeAlias = Term | int
"""A term or 0. A type checker takes `0` for an int, so any int passes it, and any other raises TypeError."""

FormulaLike: TypeAlias = Formula | bool
"""A formula, True or False."""

TERM: Sort = make("sort", (), "Term", 1)
"""The sort of all terms."""

ZERO: Term = make("sum", ())
"""The term 0, the unit of XOR."""


def flatten(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """The arguments of a function that takes either several, or one iterable of them."""
    if len(arguments) == 1 and hasattr(arguments[0], "__iter__") and not isinstance(arguments[0], str):
        return tuple(arguments[0])
    return arguments


def _term(kind: str, *children: Any, name: str | None = None) -> Term:
    term: Term = make(kind, children, name)
    return term


def _formula(kind: str, *children: Any, name: str | None = None) -> Formula:
    formula: Formula = make(kind, children, name)
    return formula


def _split(names: str | Iterable[str]) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else names


def unknown(name: str, sort: Sort = TERM) -> Term:
    """An unknown term, for a solver to find. Two with the same name and sort are one."""
    return _term("unknown", sort, name=name)


def constant(name: str, sort: Sort = TERM) -> Term:
    """A free constant, such as a key or a nonce. Two with the same name and sort are one."""
    return _term("constant", sort, name=name)


def variable(name: str, sort: Sort = TERM) -> Term:
    """A variable, which may stand only in a rule, where it matches any term of its sort."""
    return _term("variable", sort, name=name)


def boolean(name: str) -> Formula:
    """An unknown truth value."""
    return _formula("boolean", name=name)


def unknowns(names: str | Iterable[str], sort: Sort = TERM) -> list[Term]:
    """An `unknown` for each name. In a string, spaces or commas part the names."""
    return Symbols(unknown(name, sort) for name in _split(names))


def constants(names: str | Iterable[str], sort: Sort = TERM) -> list[Term]:
    """A `constant` for each name. In a string, spaces or commas part the names."""
    return Symbols(constant(name, sort) for name in _split(names))


def variables(names: str | Iterable[str], sort: Sort = TERM) -> list[Term]:
    """A `variable` for each name. In a string, spaces or commas part the names."""
    return Symbols(variable(name, sort) for name in _split(names))


def booleans(names: str | Iterable[str]) -> list[Formula]:
    """A `boolean` for each name. In a string, spaces or commas part the names."""
    return Symbols(boolean(name) for name in _split(names))


def parse_term(text: str, *symbols: Expression | Iterable[Expression]) -> Term:
    """The term that is written in SMT-LIB, over the given symbols and those inside any given expression."""
    term = parse(text, flatten(symbols))
    if not isinstance(term, Term):
        raise ParseError("expected a term, found a formula")
    return term


def parse_formula(text: str, *symbols: Expression | Iterable[Expression]) -> Formula:
    """The formula that is written in SMT-LIB, with names as for `parse_term`."""
    formula = parse(text, flatten(symbols))
    if not isinstance(formula, Formula):
        raise ParseError("expected a formula, found a term")
    return formula


def h(term: TermLike, power: int = 1) -> Term:
    """The homomorphism, applied `power` times: h(s ^ t) = h(s) ^ h(t)."""
    if power < 0:
        raise ValueError("h has no inverse, so its power cannot be negative")
    image: Term = make("h", (term,), None, power)
    return image


def xor(*terms: TermLike | Iterable[TermLike]) -> Term:
    """The XOR of any number of terms, or of one iterable of them."""
    return _term("sum", *flatten(terms))


def asym(left: TermLike, right: TermLike) -> Formula:
    """The asymmetric equation: the two are equal, and `right` stays `irreducible`."""
    return _formula("asym", left, right)


def irreducible(term: TermLike) -> Formula:
    """Nothing cancels, vanishes or is rewritten when the solution is put into the term's normal form."""
    return _formula("irreducible", term)


def distinct(*terms: TermLike | Iterable[TermLike]) -> Formula:
    """No two of the terms are equal."""
    return _formula("distinct", *flatten(terms))


def occurs(free_constant: Term, term: TermLike) -> Formula:
    """The constant is in the normal form of the term's value, at any depth."""
    return _formula("occurs", free_constant, term)


def in_span(target: TermLike, generators: Iterable[TermLike]) -> Formula:
    """The target is the XOR of some of the generators, or 0. To allow h of a generator too, list that."""
    return _formula("in_span", target, *generators)


def deducible(target: TermLike, known: Iterable[TermLike] = ()) -> Formula:
    """An attacker can make the target from the known terms, from 0 and from fresh values of its own.

    It uses XOR, public functions, and h as the solver's `homomorphism_kind` allows. No assertion may ask for
    this to fail.
    """
    return _formula("deducible", target, *known)


def Not(formula: FormulaLike) -> Formula:
    """The formula does not hold."""
    return _formula("not", formula)


def And(*formulas: FormulaLike | Iterable[FormulaLike]) -> Formula:
    """Every formula holds."""
    return _formula("and", *flatten(formulas))


def Or(*formulas: FormulaLike | Iterable[FormulaLike]) -> Formula:
    """Some formula holds."""
    return _formula("or", *flatten(formulas))


def Implies(premise: FormulaLike, conclusion: FormulaLike) -> Formula:
    """If the premise holds, so does the conclusion."""
    return _formula("implies", premise, conclusion)


@overload
def If(condition: FormulaLike, then: FormulaLike, otherwise: FormulaLike) -> Formula: ...  # type: ignore[overload-overlap]
@overload
def If(condition: FormulaLike, then: TermLike, otherwise: TermLike) -> Term: ...
def If(condition: FormulaLike, then: TermLike | FormulaLike, otherwise: TermLike | FormulaLike) -> Any:
    """`then` if the condition holds, and else `otherwise`: two terms, or two formulas."""
    return make("if", (condition, then, otherwise))
