"""What queries answer."""

import enum
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple, NoReturn, TypeVar, overload

from . import _native
from ._native import Formula, Term, from_table_at, subexpressions, to_table
from ._notation import show_mapping

Key = TypeVar("Key")
Value = TypeVar("Value")
Member = TypeVar("Member")


class Verdict(enum.Enum):
    """The answer to a check. It has no truth value, so that UNKNOWN is never taken for another."""

    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"

    def __bool__(self) -> NoReturn:
        raise TypeError("compare a verdict with Verdict.SAT or Verdict.UNSAT")

    def __repr__(self) -> str:
        return f"Verdict.{self.name}"

    def __str__(self) -> str:
        return self.value


class _Bindings(Mapping[Key, Value]):
    def __init__(self, bindings: Iterable[tuple[Key, Value]]) -> None:
        self._values = dict(bindings)

    def __getitem__(self, unknown: Key) -> Value:
        return self._values[unknown]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return show_mapping(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        """The values share one table, for each may hold all the others."""
        parts: list[Any] = [part for pair in self._values.items() for part in pair]
        return _load_bindings, (type(self), *to_table(parts))


def _load_bindings(cls: type[_Bindings[Any, Any]], rows: list[Any], places: list[int]) -> Any:
    parts = from_table_at(rows, places)
    values = (bool(value) if isinstance(value, Formula) else value for value in parts[1::2])
    return cls(zip(parts[::2], values, strict=True))


class Substitution(_Bindings[Term, Term]):
    """An immutable mapping from unknowns to terms, which may hold the parameters @0, @1, and so on."""

    @property
    def parameters(self) -> list[Term]:
        """The parameters in the values. Any terms of their sorts may be substituted for them."""
        return _parameters(self.values())


class Model(_Bindings[Term | Formula, Term | bool]):
    """An immutable mapping from unknowns to terms, and from Boolean unknowns to truth values."""

    @overload
    def __getitem__(self, unknown: Term) -> Term: ...
    @overload
    def __getitem__(self, unknown: Formula) -> bool: ...
    def __getitem__(self, unknown: Any) -> Term | bool:
        return self._values[unknown]

    @property
    def parameters(self) -> list[Term]:
        """The parameters in the values. Each stands for a new constant of its sort."""
        return _parameters(value for value in self.values() if isinstance(value, Term))


def _parameters(values: Iterable[Term]) -> list[Term]:
    return [
        part for part in subexpressions(list(values)) if isinstance(part, Term) and part.kind == "parameter"
    ]


class Variant(NamedTuple):
    """The normal forms of some terms under a substitution, and that substitution."""

    terms: tuple[Term, ...]
    substitution: Substitution


class Listing(Iterator[Member]):
    """A lazy list that may be endless. If it ends, it was complete: a limit raises `Stopped` instead.

    It speaks of the solver as that was when the list began, whatever is added or popped later.
    """

    def __init__(self, source: _native.Listing, build: Callable[[Variant], Member]) -> None:
        self._source, self._build = source, build

    def __next__(self) -> Member:
        member = self._source.advance()
        if member is None:
            raise StopIteration
        terms, bindings = member
        return self._build(Variant(tuple(terms), Substitution(bindings)))

    def interrupt(self) -> None:
        """Ends the list from another thread."""
        self._source.interrupt()


class Certificate(NamedTuple):
    """A proof of an UNSAT. Write both parts to files, and `acunh-check SCRIPT FILE` checks them."""

    script: str
    """The check, in SMT-LIB."""
    text: str
