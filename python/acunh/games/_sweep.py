"""Judges many schemes at once."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from .. import Stopped
from ._blocks import count

_Scheme = TypeVar("_Scheme")
_Result = TypeVar("_Result")


def sweep(
    judge: Callable[[_Scheme], _Result],
    schemes: Iterable[_Scheme],
    *,
    processes: int | None = None,
    progress: bool = True,
) -> list[_Result | Stopped]:
    """`judge(scheme)` for each scheme, in order, on all cores and with a progress bar on standard error.

    Where `judge` raises `Stopped`, that takes the place of the result. Any other exception ends the sweep.
    Lambdas and a notebook's functions may be passed.
    """
    # Both take longer to import than the rest of the package.
    from joblib import Parallel, delayed
    from tqdm.auto import tqdm

    jobs = -1 if processes is None else count(processes, "the number of processes", least=1)
    tasks = [delayed(_judged)(judge, scheme) for scheme in schemes]
    results = Parallel(n_jobs=jobs, return_as="generator")(tasks)
    return list(tqdm(results, total=len(tasks), disable=not progress, unit=" schemes"))


def _judged(judge: Callable[[_Scheme], _Result], scheme: _Scheme) -> _Result | Stopped:
    try:
        return judge(scheme)
    except Stopped as stop:
        return stop
