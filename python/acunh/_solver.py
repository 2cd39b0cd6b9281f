"""The solver."""

import decimal
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any, Literal, TypeAlias, overload

from ._answers import Listing, Model, Substitution, Variant, Verdict
from ._comparisons import doubt_connectives, forget_test
from ._derivation import Derivation, Step
from ._native import Engine, Expression, Formula, SolutionAutomaton, Term, from_table_at, to_table
from ._smtlib import script
from ._terms import ZERO, And, FormulaLike, TermLike, flatten

Modulo: TypeAlias = Literal["ACUNh", "ACh"]
HomomorphismKind: TypeAlias = Literal["public", "private", "divisible"]

_VERDICTS = {"sat": Verdict.SAT, "unsat": Verdict.UNSAT}


class Solver:
    """An incremental solver. A symbol is declared in it by being used.

    `homomorphism` is the name of h in SMT-LIB text and in messages, and `homomorphism_kind` says what the
    attacker of `deducible` can do with it. A limit of None or 0 is no limit.

    A query releases the GIL, and ends when a signal handler raises, as that for Ctrl-C does. One solver
    serves one thread at a time. It pickles as its limits, declarations, rules, assertions and scopes.
    """

    def __init__(
        self,
        *,
        timeout: float | None = None,
        memory_limit: int | None = None,
        homomorphism: str = "h",
        homomorphism_kind: HomomorphismKind = "public",
    ) -> None:
        self._engine = Engine(homomorphism)
        self._engine.set_limits(timeout, memory_limit)
        self._engine.set_homomorphism_kind(homomorphism_kind)
        self._homomorphism, self._first_kind = homomorphism, homomorphism_kind
        self._reason: str | None = None

    @property
    def timeout(self) -> float | None:
        """The seconds that each query may take. A listing is one query, from its start to its end."""
        return self._engine.limits()[0]

    @timeout.setter
    def timeout(self, seconds: float | None) -> None:
        self._engine.set_limits(seconds, self.memory_limit)

    @property
    def memory_limit(self) -> int | None:
        """A query ends before the resident memory of the whole process passes so many bytes."""
        return self._engine.limits()[1]

    @memory_limit.setter
    def memory_limit(self, size: int | None) -> None:
        self._engine.set_limits(self.timeout, size)

    @property
    def homomorphism_kind(self) -> HomomorphismKind:
        """The attacker applies a "public" h, never a "private" one, and also divides by a "divisible" one."""
        return self._engine.homomorphism_kind()

    def declare(self, *symbols: Expression | Iterable[Expression]) -> None:
        """Makes sorts, functions, unknowns and constants part of the problem without an assertion."""
        self._engine.declare(flatten(symbols))

    def add_rule(self, left: Term, right: TermLike) -> None:
        """Makes each instance of `left` equal to that of `right`, until the present scope is popped.

        `left` is made of free symbols and `variables`, and its head is in no assertion yet. `right` is a
        proper subterm of it, or is built from symbols that head no rule. The rules must stay
        confluent. Anything else is a RuleError.
        """
        self._engine.add_rule(left, right)

    def add(self, *formulas: FormulaLike | Iterable[FormulaLike], name: str | None = None) -> None:
        """Asserts the formulas. By `name`, an `unsat_core` can blame them, all together."""
        doubt_connectives()
        asserted = flatten(formulas)
        self._engine.add(asserted if name is None or len(asserted) == 1 else [And(asserted)], name)

    def from_string(self, text: str) -> "Solver":
        """Adds the declarations, rules and assertions of an SMT-LIB script or a one-liner. Returns itself.

        Of a script it takes what is in force at the end, and runs no query. The text declares all of its
        names, and its symbols are those that are declared alike in Python. A mistake is a ParseError.
        If it declares the homomorphism, the solver takes its kind, and keeps its own name for it.
        """
        self._engine.read(text)
        return self

    def assertions(self) -> list[Formula]:
        """The formulas that are asserted now."""
        return [parts[0] for kind, parts, _ in self._engine.statements() if kind == "assert"]

    def push(self) -> None:
        """Opens a scope."""
        self._engine.push()

    def pop(self, count: int = 1) -> None:
        """Closes scopes, and takes back their assertions, rules and declarations. Terms stay valid."""
        self._engine.pop(count)

    @property
    def depth(self) -> int:
        """The number of open scopes."""
        return self._engine.depth()

    @contextmanager
    def scope(self) -> Iterator["Solver"]:
        """A scope for a `with` block. Any that the block leaves open are closed with it."""
        engine = self._engine
        depth = engine.depth()
        engine.push()
        try:
            yield self
        finally:
            engine.pop(max(engine.depth() - depth, 0))

    def reset(self) -> None:
        """Takes back everything but the limits and the homomorphism that the solver was made with."""
        self._engine.reset()
        self._engine.set_homomorphism_kind(self._first_kind)

    def check(self, *assumptions: FormulaLike | Iterable[FormulaLike]) -> Verdict:
        """Decides whether the assertions have a solution in which the assumptions hold too."""
        doubt_connectives()
        answer = self._engine.check(flatten(assumptions))
        forget_test()
        self._reason = None if answer in _VERDICTS else answer
        return _VERDICTS.get(answer, Verdict.UNKNOWN)

    def reason_unknown(self) -> str | None:
        """Why the last check was UNKNOWN: "timeout", "memout", "interrupted", "incomplete", or an error."""
        return self._reason

    def model(self) -> Model:
        """After SAT, and until the solver changes: a value for each unknown."""
        return Model(self._engine.model())

    @overload
    def value(self, expression: FormulaLike) -> bool: ...  # type: ignore[overload-overlap]
    @overload
    def value(self, expression: TermLike) -> Term: ...
    def value(self, expression: TermLike | FormulaLike) -> Term | bool:
        """After SAT: the value of a term in the model, with the rules applied, or the truth of a formula."""
        return self._engine.value(expression)

    def recipe(self, target: TermLike, generators: Iterable[Term]) -> list[Term] | None:
        """After SAT: some of the generators whose XOR is the target in the model, or None if none are."""
        known = list(generators)
        places = self._engine.recipe(target, known)
        return None if places is None else [known[place] for place in places]

    def derivation(self, target: TermLike, known: Iterable[TermLike] = ()) -> Derivation | None:
        """After SAT: how the attacker makes the target from the known terms in the model, or None."""
        terms = tuple(term if isinstance(term, Term) else ZERO ^ term for term in known)
        rows = self._engine.derivation(target, terms)
        if rows is None:
            return None
        steps = (
            Step(kind, tuple(premises), sum(1 << it if kind == "divide" else it for it in numbers), symbol)
            for kind, premises, numbers, symbol in rows
        )
        return Derivation(terms, tuple(steps))

    def unsat_core(self) -> list[str | Formula]:
        """After UNSAT: names of assertions, and then assumptions, that contradict the unnamed assertions."""
        names, assumptions = self._engine.unsat_core()
        return [*names, *assumptions]

    def unifiers(self, modulo: Modulo = "ACUNh") -> Listing[Substitution]:
        """A complete set of unifiers of the assertions, in a fair order. It needs no check.

        Modulo "ACh" nothing may cancel in an instance of a unifier, so the set is larger.
        """
        return Listing(self._engine.unifiers(modulo), lambda member: member.substitution)

    def count_unifiers(self, modulo: Modulo = "ACUNh") -> int | float:
        """How many members `unifiers` has: an int, or `math.inf`."""
        count = self._engine.count_unifiers(modulo)
        # int() refuses a string of some thousand digits.
        return math.inf if count is None else int(decimal.Decimal(count))

    def solutions(self) -> Listing[Substitution]:
        """The ground solutions over the constants and @0, by rising degree. No function may be in use."""
        return Listing(self._engine.solutions(), lambda member: member.substitution)

    def variants(self, *terms: TermLike | Iterable[TermLike]) -> Listing[Variant]:
        """The most general variants of the terms together, under the assertions."""
        return Listing(self._engine.variants(flatten(terms)), lambda member: member)

    def solution_automaton(self) -> SolutionAutomaton:
        """The automaton whose accepted paths are the `solutions`."""
        return self._engine.solution_automaton()

    def statistics(self) -> dict[str, float]:
        """Counters and phase times of the last check or count. The keys may change between releases."""
        return dict(self._engine.statistics())

    def interrupt(self) -> None:
        """Ends the running query from another thread. A listing has its own `interrupt`."""
        self._engine.interrupt()

    def to_smt2(self) -> str:
        """The declarations, rules and assertions in force, as a script that ends in `(check-sat)`."""
        return script(self._engine.statements(), self._homomorphism, self.homomorphism_kind)

    def __repr__(self) -> str:
        return f"Solver({self.assertions()})"

    def __getstate__(self) -> tuple[Any, ...]:
        """The statements share one table, and have the number of their expressions in the place of those."""
        statements = self._engine.statements()
        table = to_table([part for _, parts, _ in statements for part in parts])
        outline = [(kind, len(parts), name) for kind, parts, name in statements]
        return self._homomorphism, self._engine.limits(), outline, table, self._first_kind

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        """A state may lack the kind of h. One without a table has the expressions in its statements."""
        homomorphism, (timeout, memory_limit), statements, *rest = state
        if rest:
            stored = iter(from_table_at(*rest[0]))
            statements = [(kind, list(islice(stored, count)), name) for kind, count, name in statements]
        Solver.__init__(
            self,
            timeout=timeout,
            memory_limit=memory_limit,
            homomorphism=homomorphism,
            homomorphism_kind=rest[1] if rest[1:] else "public",
        )
        for kind, parts, name in statements:
            match kind:
                case "declare":
                    self.declare(parts)
                case "rule":
                    self.add_rule(*parts)
                case "assert":
                    self.add(parts, name=name)
                case "homomorphism":
                    self._engine.set_homomorphism_kind(name)
                case "push":
                    self.push()
