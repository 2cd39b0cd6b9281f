"""States a game for the solver, and reads an attack from a model."""

from collections.abc import Callable, Mapping

from .. import Certificate, FormulaLike, Or, Solver, Term, constant, deducible, in_span
from ._attack import Attack
from ._blocks import BLOCK, Multiplier, formula_of
from ._game import Game, GameFunction, Target, play
from ._notation import size
from ._recipes import recipe, short_recipe
from ._telling import tell
from ._wishes import Wishes
from ._worlds import Terms


def find_attack(
    game: GameFunction, h: Multiplier = "doubling", timeout: float | None = None, *, shorten: bool = True
) -> Attack | None:
    """A way to win the game, or None if there is none. Raises `Stopped` if a limit leaves that open.

    `timeout` is in seconds, for the whole search; None or 0 is no limit. Without `shorten`, the first attack
    that is found is returned as it is.
    """
    world = Terms(h)
    search = Search(game, world)
    recipes = search.run(timeout, shorten)
    return None if recipes is None else Attack(game, h, recipes, tell(search.record, recipes, world))


def certify(game: GameFunction, h: Multiplier = "doubling", timeout: float | None = None) -> Certificate:
    """A script for a game that has no attack, and a certificate of that for `acunh-check`.

    Raises ValueError if there is an attack, and otherwise what `Solver.certificate` does.
    """
    search = Search(game, Terms(h))
    if Wishes(search.solver, timeout).decide("an attack"):
        raise ValueError("the game has an attack, which find_attack shows")
    return search.solver.certificate()


def to_script(game: GameFunction, h: Multiplier = "doubling") -> str:
    """The game in SMT-LIB, for the `acunh` program. Its one check is `sat` just if there is an attack."""
    return Search(game, Terms(h)).solver.to_smt2()


class Search:
    """Each choice is an unknown that is `deducible` from what was told before it, and so is each goal.

    An attacker who `only_adds` has no h, no function and no fresh value, so it needs just `in_span`.
    """

    def __init__(self, game: GameFunction, world: Terms, only_adds: bool = False) -> None:
        self._can_make = in_span if only_adds else deducible
        self.record = record = play(game, Game(world))
        self._world = world
        self._terms = {it.name: world.term(it.block) for goal in record.goals for it in goal}
        self._terms |= {it.name: world.term(it.block) for it in record.choices}
        self._told = [(constant(name), world.term(block)) for name, block in record.told]
        self._numbers = world.numbers()
        self.solver = world.solver()
        self.solver.declare(world.term(it.block) for it in record.unknowns)
        self.solver.add(map(self._is_made, record.choices))
        self.solver.add(self._fits(choice) for choice in record.choices if choice.format != BLOCK)
        self.solver.add(map(formula_of, record.conditions))
        self.solver.add(Or(map(self._is_made, goal)) for goal in record.goals)

    def run(self, timeout: float | None, shorten: bool) -> dict[str, Term] | None:
        """The recipes of an attack, if there is one."""
        wishes = Wishes(self.solver, timeout)
        if not wishes.decide("an attack"):
            return None
        self.solver.timeout = None
        first = self._read(recipe)
        if not shorten:
            return first
        self._simplify(wishes)
        return self._read(short_recipe) if wishes.restore() else first

    def _known(self, target: Target) -> dict[Term, Term]:
        return {bit: bit for bit in self._numbers} | dict(self._told[: target.known])

    def _is_made(self, target: Target) -> FormulaLike:
        return self._can_make(self._terms[target.name], self._known(target).values())

    def _fits(self, choice: Target) -> FormulaLike:
        formats, mask = self.record.formats, choice.format.mask
        fitting = [
            term
            for name, term in self._told[: choice.known]
            if name.name in formats and not formats[str(name.name)].mask & ~mask
        ]
        return in_span(self._terms[choice.name], [*self._world.used_bits(mask), *fitting])

    def _simplify(self, wishes: Wishes) -> None:
        """Each choice is wished to be 0, a block given by the game, any one block, and then a short sum."""
        public = {*self.record.formats, *self.record.values.values()}
        start = min((choice.known for choice in self.record.choices), default=0)
        public |= {name for name, _ in self.record.told[:start]}
        pending = [it for it in self.record.choices if not wishes.grant(self._terms[it.name] == 0)]
        for choice in pending:
            block, told = self._terms[choice.name], self._told[: choice.known]
            if wishes.grant(Or(block == term for name, term in told if name.name in public)):
                continue
            if wishes.restore() and self.solver.value(block).kind == "parameter":
                continue
            known = [*(term for _, term in told), *self._world.used_bits()]
            if wishes.grant(Or(block == term for term in known)) or not wishes.grant(in_span(block, known)):
                continue
            summands = (self.solver.recipe(block, known) or []) if wishes.restore() else []
            for term in summands[::-1] if len(summands) > 2 else []:
                fewer = [other for other in summands if other is not term]
                summands = fewer if wishes.grant(in_span(block, fewer)) else summands
            if summands:
                wishes.grant(in_span(block, summands))

    def _read(self, find: Callable[[Solver, Term, Mapping[Term, Term]], Term | None]) -> dict[str, Term]:
        """A recipe may name an earlier choice too, where that makes it shorter."""
        order = {name: place for place, move in enumerate(self.record.moves) for name in move.names}
        recipes = {name: self.solver.value(self._world.term(block)) for name, block in self.record.unknowns}
        reusable: list[Target] = []

        def made(target: Target) -> Term | None:
            term, known = self._terms[target.name], self._known(target)
            plain = find(self.solver, term, known)
            if plain is None or find is recipe or size(plain) < 3:
                return plain
            own = [it.name for it in reusable if order[it.name] <= order[target.name]]
            other = find(self.solver, term, {constant(name): self._terms[name] for name in own} | known)
            return other if other is not None and size(other) < size(plain) else plain

        for goal in [*([choice] for choice in self.record.choices), *self.record.goals]:
            found = [(it, way) for it in goal if (way := made(it)) is not None]
            assert found, "the model has a derivation for each choice and goal"
            target, shortest = min(found, key=lambda pair: size(pair[1]))
            recipes[target.name] = shortest
            if size(shortest) > 1 and any(it is target for it in self.record.choices):
                reusable.append(target)
        return recipes
