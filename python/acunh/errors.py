"""The exceptions of this package. An argument of the wrong type or form is a TypeError or a ValueError."""


class Error(Exception):
    """The base of the package's own exceptions. A call that raises one has changed no assertion or rule."""


class SortError(Error):
    """An argument does not have the sort of its place, or two sorts cannot stand together."""


class RuleError(Error):
    """A rule is not of the kind that the solver decides, or a variable stands outside a rule."""


class ParseError(Error, ValueError):
    """A string is not a term, a formula or a problem. The message has the line, the column and the cause."""


class StateError(Error):
    """There is no model, core or scope to answer from."""


class UnsupportedError(Error):
    """The query or the formula does not take an expression of this form."""


class TooLargeError(Error):
    """A term, a signature or a picture passes a fixed limit on size."""


class BusyError(Error):
    """Another thread, or the code that a signal handler broke into, is using the same object."""


class Stopped(Error):
    """A limit or an interrupt ended a query. `reason` is a word as in `Solver.reason_unknown`."""

    def __init__(self, message: str, reason: str) -> None:
        super().__init__(message, reason)
        self.reason = reason

    def __str__(self) -> str:
        return str(self.args[0])


class ComparisonWarning(UserWarning):
    """A truth value that Python took of an equation seems to stand where the equation was meant."""


class ScriptError(Error):
    """Commands of a script failed. The others ran, and `output` holds the answers to all."""

    def __init__(self, output: str) -> None:
        super().__init__(output)
        self.output = output

    def __str__(self) -> str:
        return "\n".join(line for line in self.output.splitlines() if line.startswith("(error "))
