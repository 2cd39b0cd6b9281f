"""Not a test for pytest: mypy must accept the ways in which the tutorial writes 0."""

from acunh import Formula, FormulaLike, Function, If, Solver, Term, TermLike, h
from acunh.forgery import Mode

E = Function("E", 1)


def cbc_mac(nonce: Term, message: list[Term], last_mask: TermLike = 0) -> tuple[list[Term], Term]:
    state: TermLike = 0
    for block in message[:-1]:
        state = E(state ^ block)
    return message, E(state ^ message[-1] ^ last_mask)


def digest(blocks: list[Term], mask: Term, is_masked: bool) -> Term:
    total: TermLike = 0
    for block in blocks:
        total = h(total ^ block)
    total ^= mask if is_masked else 0
    return E(total) ^ E(sum(blocks))


def choices(solver: Solver, condition: FormulaLike, term: Term) -> tuple[Term, Formula, bool]:
    return solver.value(If(condition, term, 0)), If(condition, True, False), solver.value(term == 0)


MODE: Mode = cbc_mac
