"""The checks of one search: the one that decides, and those that ask for a plainer model."""

import math
import time

from .. import And, Formula, Solver, Stopped, Verdict

_PATIENCE = 4
"""The wishes together get as long as the decision took, and so many seconds more."""


class Wishes:
    """A wish is kept if it can be met together with those before it. One that takes too long is dropped."""

    def __init__(self, solver: Solver, timeout: float | None) -> None:
        solver.timeout = timeout
        self._solver, self._granted = solver, list[Formula]()
        self._deadline = time.monotonic() + (timeout or math.inf)
        self._patience = 0.0
        self._has_model = False

    def decide(self, sought: str) -> bool:
        """Whether there is a model. Raises `Stopped` if a limit leaves that open."""
        start = time.monotonic()
        verdict = self._solver.check()
        if verdict == Verdict.UNKNOWN:
            reason = str(self._solver.reason_unknown())
            raise Stopped(f"the search for {sought} did not finish: {reason}", reason)
        self._patience = _PATIENCE + time.monotonic() - start
        self._has_model = verdict == Verdict.SAT
        return self._has_model

    def grant(self, wish: Formula) -> bool:
        is_met = self._has_model and self._solver.value(wish)
        if not is_met and self._patience > 0:
            start = time.monotonic()
            is_met = self._check(wish, self._patience / 3)
            self._patience -= time.monotonic() - start
        if is_met:
            self._granted.append(wish)
        return is_met

    def restore(self) -> bool:
        """Gives the solver a model with all that was granted, if the time allows."""
        return self._has_model or self._check(And(), math.inf)

    def _check(self, wish: Formula, seconds: float) -> bool:
        seconds = min(seconds, self._deadline - time.monotonic())
        if seconds <= 0:
            return False
        self._solver.timeout = None if seconds == math.inf else seconds
        self._has_model = self._solver.check(*self._granted, wish) == Verdict.SAT
        self._solver.timeout = None
        return self._has_model
