"""Plays the standard games on a scheme, with ever more queries."""

import math
import time
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import get_args

from .. import Stopped
from ._blocks import check_option, count
from ._report import Finding, Report
from ._schemes import Aead, Scheme, TweakableCipher
from ._search import find_attack
from ._standard import Goal, Nonces, Query, StandardGame, has_target

_SHARE = 6
"""No one game gets more than this part of the time."""

_PRIORITY = 4
"""Once some attack is known, each other goal gets so many times the share of distinguishing."""


def audit(
    scheme: Scheme,
    *,
    nonces: Nonces | Iterable[Nonces] = "chosen",
    decryption: bool = True,
    goals: Goal | Iterable[Goal] | None = None,
    timeout: float | None = 50,
    max_size: int | None = None,
) -> Report:
    """For each goal and each use of nonces: the smallest attack, or else the size that was ruled out.

    It tries every list of queries, by rising size, until `timeout` seconds have passed or `max_size` is done.
    The goals that are still open share the time. By default they are all that apply to the scheme.
    """
    if not isinstance(scheme, Scheme):
        raise TypeError(f"expected an Aead, a Mac or a TweakableCipher, and found {scheme!r}")
    if timeout is not None and not timeout >= 0:
        raise ValueError(f"the timeout must be a number of seconds, and is {timeout}")
    if max_size is None and (timeout or math.inf) == math.inf:
        raise ValueError("an audit needs a timeout or a max_size, or it would never end on a sound scheme")
    bound = math.inf if max_size is None else count(max_size, "max_size", least=1)
    seconds = timeout or math.inf
    deadline = time.monotonic() + seconds
    lanes: list[_Lane] = []
    for use in _uses(scheme, nonces):
        planner = _Planner(scheme, use, decryption)
        lanes += [_Lane(planner, goal, bound) for goal in _goals(scheme, goals)]
    while (running := [it for it in lanes if not it.is_done]) and (left := deadline - time.monotonic()) > 0:
        lane, start = min(running, key=lambda lane: lane.spent), time.monotonic()
        lane.advance(start + min(left, seconds / _SHARE))
        is_minor = lane.finding.goal == "distinguishing" and any(it.finding.attack for it in lanes)
        lane.spent += (time.monotonic() - start) * (_PRIORITY if is_minor else 1)
    return Report(tuple(lane.finding for lane in lanes))


def _uses(scheme: Scheme, nonces: Nonces | Iterable[Nonces]) -> list[Nonces | None]:
    uses: list[Nonces | None] = [nonces] if isinstance(nonces, str) else list(dict.fromkeys(nonces))
    for use in uses or [None]:
        check_option(use, Nonces, "nonces")
    return [None] if isinstance(scheme, TweakableCipher) or scheme._nonce is None else uses


def _goals(scheme: Scheme, goals: Goal | Iterable[Goal] | None) -> list[Goal]:
    has_secrets = bool(scheme._keys or scheme.secrets)
    lacks = {"plaintext recovery": not scheme._hides, "secret recovery": not has_secrets}
    if goals is None:
        return [goal for goal in get_args(Goal) if not lacks.get(goal)]
    wanted: list[Goal] = [goals] if isinstance(goals, str) else list(dict.fromkeys(goals))
    if not wanted:
        raise ValueError("an audit needs at least one goal")
    for goal in wanted:
        check_option(goal, Goal, "a goal")
        if lacks.get(goal):
            raise ValueError(f"{goal} does not apply, as the scheme has no such thing to recover")
    return wanted


class _Planner:
    """Lists the games of one size.

    An AEAD's opening answers only a forgery, and a game in which that is impossible cannot be won. So a list
    is skipped if it opens a shape that cannot be forged from the calls before it. That first forgery is
    itself the goal of the forgery game, and distinguishes too, so those two games need no opening.
    """

    def __init__(self, scheme: Scheme, nonces: Nonces | None, decryption: bool) -> None:
        self.scheme, self.nonces, self._decryption = scheme, nonces, decryption and scheme._hides
        self._forgeable: dict[tuple[Query, ...], bool] = {}
        self._checked: set[tuple[int, int]] = set()

    def games(self, goal: Goal, size: int) -> Iterator[StandardGame]:
        is_aead = isinstance(self.scheme, Aead)
        opens = self._decryption and not (is_aead and goal in ("forgery", "distinguishing"))
        sizes = range(1, size + 1) if has_target(goal) else [0]
        for target in (it for part in sizes for it in (self._queries(part, False) if part else [None])):
            if goal == "plaintext recovery" and target and not target.blocks:
                continue
            for queries in self._lists(size - (target.size if target else 0), opens):
                if queries or target:
                    shape = target or min(self.scheme.lengths)
                    yield StandardGame(self.scheme, goal, queries, shape, self.nonces or "chosen")

    def check_shapes(self, game: StandardGame) -> None:
        """Raises ValueError if the scheme does not open what it seals, for some shape in the game."""
        for shape in {(query.blocks, query.data) for query in game._shapes} - self._checked:
            self.scheme._trial(*shape)
            self._checked.add(shape)

    def may_be_won(self, game: StandardGame, deadline: float) -> bool:
        """Raises `Stopped` if that is still open at the deadline."""
        calls = [it for it in game.queries if isinstance(it, Query)]
        if game.goal == "plaintext recovery":
            # The target's packet is worth no more than the answer to a query of its shape.
            calls.insert(0, game._shapes[-1])
        first = next((place for place, call in enumerate(calls) if call.opens), None)
        if first is None or not isinstance(self.scheme, Aead):
            return True
        return self.is_forgeable(tuple(calls[:first]), calls[first]._replace(opens=False), deadline)

    def is_forgeable(self, queries: tuple[Query, ...], target: Query, deadline: float) -> bool:
        """Drawn nonces count as chosen here, which only helps the attacker."""
        key = (*queries, target)
        if key not in self._forgeable:
            nonces: Nonces = "repeated" if self.nonces == "repeated" else "chosen"
            game = StandardGame(self.scheme, "forgery", queries, target, nonces)
            attack = find_attack(game, self.scheme.h, _left(deadline), shorten=False)
            self._forgeable[key] = attack is not None
        return self._forgeable[key]

    def _queries(self, size: int, opens: bool) -> Iterator[Query]:
        for data in range((size + 1) // 2 if self.scheme._takes_data else 1):
            if (blocks := size - 1 - 2 * data) in self.scheme.lengths:
                yield from (Query(blocks, data, way) for way in [False, True][: 1 + opens])

    def _lists(self, size: int, opens: bool) -> Iterator[tuple[Query, ...]]:
        if size == 0:
            yield ()
        for first in range(size, 0, -1):
            for query in self._queries(first, opens):
                yield from ((query, *rest) for rest in self._lists(size - first, opens))


def _left(deadline: float) -> float | None:
    return None if deadline == math.inf else max(deadline - time.monotonic(), 1e-6)


class _Lane:
    """The search for one row of the report."""

    def __init__(self, planner: _Planner, goal: Goal, max_size: float) -> None:
        self._planner, self._max_size = planner, max_size
        self._size, self._games = 1, planner.games(goal, 1)
        self._is_exhaustive = True
        self.finding = Finding(goal, planner.nonces, None, False, 0, 0)
        self.spent, self.is_done = 0.0, False

    def advance(self, deadline: float) -> None:
        """Plays one game. One that is cut short ends what can be ruled out, but not the search."""
        game = next(self._games, None)
        if game is None:
            if self._is_exhaustive:
                self.finding = replace(self.finding, ruled_out=self._size)
            self.is_done = self._size >= self._max_size
            self._size += 1
            self._games = self._planner.games(self.finding.goal, self._size)
        else:
            try:
                self._play(game, deadline)
            except Stopped as stop:
                if stop.reason not in ("timeout", "incomplete", "memout"):
                    raise
                self._is_exhaustive = False

    def _play(self, game: StandardGame, deadline: float) -> None:
        self._planner.check_shapes(game)
        is_open = self._planner.may_be_won(game, deadline)
        attack = find_attack(game, game.scheme.h, _left(deadline)) if is_open else None
        self.finding = replace(self.finding, games=self.finding.games + 1)
        if attack is not None:
            self.finding = replace(self.finding, attack=attack, is_replayed=attack.replay())
            self.is_done = True
