"""Keeps a comparison that made no formula from being asserted as True or False.

Python wants `==` to work on any two objects, so that `x in ["x", None, x]` does. A comparison that cannot be
a formula therefore gives a `Mismatch`, which serves as a truth value and raises where a formula is wanted.
Only a comparison with None gives a plain bool, since programs test that with `is`. It counts as a truth test.

Python also takes the truth value of formulas by itself, in `[x, y] == [a, b]`, `x in [a, b]`, `not`, `and`
and `or`. What comes of that is an ordinary object, so the mistake can only be guessed from where the code was
when the truth value was taken. A guess gives a warning and changes nothing.
"""

import dis
import sys
import threading
import warnings
from types import CodeType, FrameType
from typing import Any, NoReturn, TypeVar

from ._native import Expression
from .errors import ComparisonWarning

_Symbol = TypeVar("_Symbol")

_CALLERS = 3
"""So many frames may lie between a truth test and the code that uses its result."""

_LOAD_CONST, _EXTENDED_ARG = dis.opmap["LOAD_CONST"], dis.EXTENDED_ARG


class Mismatch(int):
    """The result of comparing an expression with something of another kind: 0 or 1, but no formula."""

    kinds: str

    def __new__(cls, truth: int, kinds: str = "") -> "Mismatch":
        self = super().__new__(cls, truth)
        self.kinds = kinds
        return self

    def refuse(self) -> NoReturn:
        raise TypeError(f"comparing {self.kinds} makes no formula; == and != take two terms or two formulas")

    def _combined(self, operator: str, other: object) -> Any:
        if isinstance(other, Expression):
            self.refuse()
        result = getattr(int, operator)(self, other)
        return result if result is NotImplemented else Mismatch(result, self.kinds)

    def __eq__(self, other: object) -> Any:
        return self._combined("__eq__", other)

    def __ne__(self, other: object) -> Any:
        return self._combined("__ne__", other)

    def __and__(self, other: object) -> Any:
        return self._combined("__and__", other)

    def __or__(self, other: object) -> Any:
        return self._combined("__or__", other)

    def __xor__(self, other: object) -> Any:
        return self._combined("__xor__", other)

    def __invert__(self) -> NoReturn:
        self.refuse()

    def __repr__(self) -> str:
        return repr(bool(self))

    __rand__, __ror__, __rxor__, __hash__ = __and__, __or__, __xor__, int.__hash__


def mismatch(expression: Expression, other: object, is_equality: bool) -> Any:
    """What `==` or `!=` gives. An object with its own idea of equality, such as an array, is asked first."""
    if other is None:
        note_test()
        return not is_equality
    answer = NotImplemented
    if not isinstance(other, Expression | Mismatch):
        answer = getattr(type(other), "__eq__" if is_equality else "__ne__")(other, expression)
    if answer is not NotImplemented and not isinstance(answer, bool):
        return answer
    kind = list if isinstance(other, Symbols) else type(other)
    kinds = f"a {type(expression).__name__} with a {kind.__name__}"
    return Mismatch(not is_equality if answer is NotImplemented else answer, kinds)


class Symbols(list[_Symbol]):
    """What `unknowns` and the like give: a list, but one for which `unknowns("x") == 0` is a mismatch."""

    def __eq__(self, other: object) -> Any:
        return Mismatch(False, "a list with a number") if isinstance(other, int) else super().__eq__(other)

    def __ne__(self, other: object) -> Any:
        return Mismatch(True, "a list with a number") if isinstance(other, int) else super().__ne__(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


class _LastTest(threading.local):
    places: tuple[tuple[int, CodeType, int], ...] = ()
    """The frame of the last truth test, and its callers: for each its address, code and instruction."""


_last_test = _LastTest()


def _outside(frame: FrameType | None) -> FrameType | None:
    """The nearest frame that is not the package's own."""
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
    return frame


def note_test() -> None:
    """Called when the truth value of an equation between different normal forms is taken."""
    places: list[tuple[int, CodeType, int]] = []
    frame = _outside(sys._getframe())
    while frame is not None and len(places) < _CALLERS:
        places.append((id(frame), frame.f_code, frame.f_lasti))
        frame = _outside(frame.f_back)
    _last_test.places = tuple(places)


def forget_test() -> None:
    _last_test.places = ()


def _test_before(frame: FrameType) -> int | None:
    """The instruction at which the frame made the last truth test, if it has not gone back since."""
    for address, code, instruction in _last_test.places:
        if address == id(frame) and code is frame.f_code and instruction <= frame.f_lasti:
            return instruction
    return None


def require_number(value: object) -> None:
    """Raises unless what is given in the place of an expression may be the number 0."""
    if isinstance(value, Mismatch):
        value.refuse()
    if not isinstance(value, int):
        raise TypeError(f"expected an expression, found {type(value).__name__}")


def doubt(truth: bool) -> None:
    """Warns if the caller has made a truth test, and has not written this truth value as a literal since."""
    frame = _outside(sys._getframe()) if _last_test.places else None
    if frame is not None and (test := _test_before(frame)) is not None and not _spells(frame, test, truth):
        _warn(
            frame,
            f"this {truth} may come from Python's own comparison of terms, as in [x, y] == [a, b], "
            "x in [a, b] or not x == a; to state a formula, use And, Or and Not",
        )


def doubt_connectives() -> None:
    """Warns if the calling line has just used `and` or `or` on an equation, which drops one of the two."""
    frame = _outside(sys._getframe()) if _last_test.places else None
    if frame is None or (test := _test_before(frame)) is None:
        return
    code = frame.f_code
    # The operand of `and` or `or` is kept by the jump itself, or from Python 3.12 on by a copy.
    before, at = (dis.opname[code.co_code[max(place, 0)]] for place in (test - 2, test))
    is_connective = at.endswith("_OR_POP") or (before == "COPY" and at.startswith(("POP_JUMP", "TO_BOOL")))
    if is_connective and any(
        start <= test < end and (line or 0) >= frame.f_lineno for start, end, line in code.co_lines()
    ):
        _warn(frame, "and, or and chained comparisons keep only one of their formulas; use & and |")


def _spells(frame: FrameType, start: int, truth: object) -> bool:
    """Whether the frame's code has the literal True or False between `start` and the running instruction."""
    code, argument = frame.f_code.co_code, 0
    for place in range(start, frame.f_lasti, 2):
        argument |= code[place + 1]
        if code[place] == _LOAD_CONST and frame.f_code.co_consts[argument] is truth:
            return True
        argument = argument << 8 if code[place] == _EXTENDED_ARG else 0
    return False


def _warn(frame: FrameType, message: str) -> None:
    forget_test()
    level, inner = 1, sys._getframe()
    while inner is not frame and inner.f_back is not None:
        level, inner = level + 1, inner.f_back
    warnings.warn(message, ComparisonWarning, stacklevel=level)
