"""Checks that each role of a protocol is a function of what it receives."""

from .. import And, Formula, FormulaLike, Or, Stopped, Term, Verdict, unknown
from ._blocks import formula_of
from ._protocol import Outline
from ._worlds import Terms


def check_unknowns(protocol: Outline, world: Terms, timeout: float | None) -> None:
    """Raises ValueError where an unknown would let the solver do a role's thinking for it."""
    _check_owners(protocol, world)
    _check_determined(protocol, world, timeout)


def _check_owners(protocol: Outline, world: Terms) -> None:
    """A role may use only its own unknowns, and only once it has received or constrained them."""
    owners = {name: role for name, (role, _) in protocol.unknowns.items()}

    def within(*parts: Term | FormulaLike) -> set[str]:
        below = (it for part in parts if isinstance(part, Term | Formula) for it in part.subexpressions())
        return {str(it.name) for it in below if it.kind == "unknown"}

    for name in within(*(world.term(block) for _, block in protocol.told)):
        raise ValueError(f"the unknown {name} cannot be known from the start")
    bound: set[str] = set()
    for step in protocol.steps:
        inputs = [world.term(event.blocks[0]) for event in step.of("receive")]
        bound |= (read := within(*inputs, *map(formula_of, step.conditions)))
        used = within(*(world.term(block) for event in step.events for block in event.blocks))
        for name in sorted(read | used):
            if owners[name] != step.role:
                raise ValueError(f"the role {step.role} uses another role's unknown, {name}")
            if name not in bound:
                raise ValueError(f"the unknown {name} is used before its role has received it")


def _check_determined(protocol: Outline, world: Terms, timeout: float | None) -> None:
    """Two runs of a role that receive the same must do the same.

    After receiving x ^ y, a role that sends x could otherwise be made to send any secret.
    """
    twins = {unknown(name): unknown(f"twin of {name}") for name in protocol.unknowns}
    solver, alike = world.solver(), dict[str, list[Formula]]()
    solver.timeout = timeout
    for step in protocol.steps:
        inputs = [world.term(event.blocks[0]) for event in step.of("receive")]
        condition = And(map(formula_of, step.conditions))
        premises = alike.setdefault(step.role, [])
        premises += [condition, condition.substitute(twins), *(it == it.substitute(twins) for it in inputs)]
        outputs = [world.term(it) for event in step.events if event.kind != "receive" for it in event.blocks]
        verdict = solver.check(*premises, Or(it != it.substitute(twins) for it in outputs))
        if verdict == Verdict.UNKNOWN:
            raise Stopped(f"the check of the role {step.role} did not finish", str(solver.reason_unknown()))
        if verdict == Verdict.SAT:
            raise ValueError(
                f"what the role {step.role} has received does not determine what it then sends or claims; "
                "receive each such unknown, and use require to narrow it"
            )
