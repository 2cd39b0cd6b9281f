"""Runs SMT-LIB text."""

from ._native import Interpreter, SolutionAutomaton
from .errors import ScriptError


class Session:
    """Runs scripts as the `acunh` program does. What one declares and asserts lasts for the next.

    The limits are those of `Solver`. With `pretty`, values are written for people. A script writes no files.
    """

    def __init__(
        self, *, timeout: float | None = None, memory_limit: int | None = None, pretty: bool = False
    ) -> None:
        self._interpreter = Interpreter(timeout, memory_limit, pretty)

    def run(self, script: str) -> str:
        """The answers to the script's commands. If any is an error, they come in a ScriptError instead."""
        output, errors = self._interpreter.run(script)
        if errors:
            raise ScriptError(output)
        return output

    def solution_automaton(self) -> SolutionAutomaton:
        """The automaton whose accepted paths are the ground solutions of what is asserted now."""
        return self._interpreter.solution_automaton()

    def interrupt(self) -> None:
        """Ends the running script from another thread."""
        self._interpreter.interrupt()
