"""States a protocol for the solver, and reads a trace from a model.

One Boolean says whether a step runs, and one for each pair of steps of different roles says whether the first
runs before the second. They form a strict partial order. What a step receives is deducible from what was sent
before it. A trace may end at the claim that fails, so a signal counts if it runs at all.
"""

from itertools import permutations

from .. import And, Formula, FormulaLike, If, Implies, Not, Or, Term, boolean, constant, deducible, in_span
from ._blocks import Multiplier, formula_of
from ._messages import FORMS, OPENERS
from ._notation import Notation
from ._protocol import Event, ProtocolFunction, Step, outline, signals
from ._recipes import short_recipe
from ._trace import Entry, Trace
from ._unknowns import check_unknowns
from ._wishes import Wishes
from ._worlds import Terms


def find_trace(
    protocol: ProtocolFunction, h: Multiplier = "linear", timeout: float | None = None
) -> Trace | None:
    """An order of the roles' steps in which a claim fails, or None if there is none.

    It raises `Stopped` if a limit leaves that open. `timeout` is in seconds, for the whole search.
    """
    search = _Search(protocol, h, timeout)
    wishes = Wishes(search.solver, timeout)
    if not wishes.decide("a trace"):
        return None
    search.solver.timeout = None
    first = search.read()
    search.simplify(wishes)
    return search.read() if wishes.restore() else first


def protocol_to_script(protocol: ProtocolFunction, h: Multiplier = "linear") -> str:
    """The protocol in SMT-LIB, for the `acunh` program. Its one check is `sat` just if a claim can fail."""
    return _Search(protocol, h).solver.to_smt2()


def _runs(step: Step) -> Formula:
    return boolean(step.name)


class _Search:
    def __init__(self, protocol: ProtocolFunction, h: Multiplier, timeout: float | None = None) -> None:
        self.protocol, self.world = protocol, Terms(h)
        self.outline = outline(protocol, self.world)
        self.steps = steps = self.outline.steps
        self.terms = {it.name: [*map(self.world.term, it.blocks)] for step in steps for it in step.events}
        self.told = {constant(name): self.world.term(block) for name, block in self.outline.told}
        self.told |= {bit: bit for bit in self.world.numbers()}
        check_unknowns(self.outline, self.world, timeout)
        self.solver = solver = self.world.solver()
        for opener in OPENERS.values():
            solver.add_rule(*opener.rule())
        solver.declare(self.world.term(block) for _, block in self.outline.unknowns.values())
        solver.add(self.order())
        for step in steps:
            known = self.known({other: self.precedes(other, step) for other in steps})
            received = [deducible(self.terms[it.name][0], known) for it in step.of("receive")]
            solver.add(Implies(_runs(step), And(*received, *map(formula_of, step.conditions))))
        self.claims = [(step, claim) for step in steps for claim in step.of("secret", "commit")]
        solver.add(Or(self.fails(*claim) for claim in self.claims))

    def precedes(self, first: Step, second: Step) -> FormulaLike:
        """If the second runs: whether the first has run before it."""
        if first.role == second.role:
            return self.steps.index(first) < self.steps.index(second)
        return boolean(f"{first.name} < {second.name}")

    def order(self) -> list[Formula]:
        steps, precedes = self.steps, self.precedes
        laws = [Implies(_runs(step), _runs(step.previous)) for step in steps if step.previous]
        for first, second in permutations(steps, 2):
            if first.role != second.role:
                laws.append(Implies(precedes(first, second), And(_runs(first), Not(precedes(second, first)))))
        for first, second, third in permutations(steps, 3):
            premises, conclusion = [precedes(first, second), precedes(second, third)], precedes(first, third)
            if conclusion is not True and not any(premise is False for premise in premises):
                laws.append(Implies(And(premises), conclusion))
        return laws

    def known(self, guards: dict[Step, FormulaLike]) -> list[Term]:
        sent = [(guard, self.terms[it.name][0]) for step, guard in guards.items() for it in step.of("send")]
        seen = [term if guard is True else If(guard, term, 0) for guard, term in sent if guard is not False]
        return [*self.told.values(), *seen]

    def fails(self, step: Step, claim: Event) -> Formula:
        data = self.terms[claim.name]
        if claim.kind == "secret":
            return _runs(step) & deducible(data[0], self.known({it: _runs(it) for it in self.steps}))
        matches = [
            And(_runs(other), *(mine == its for mine, its in zip(data, self.terms[it.name], strict=True)))
            for other, it in signals(self.steps, claim)
        ]
        return _runs(step) & Not(Or(matches))

    def simplify(self, wishes: Wishes) -> None:
        """As few steps as it can, and then a constant for each unknown, or a sum of constants."""
        for step in reversed(self.steps):
            wishes.grant(~_runs(step))
        everything = [*self.told.values(), *(term for terms in self.terms.values() for term in terms)]
        parts = (part for term in everything for part in term.subexpressions())
        constants = list({it: None for it in parts if isinstance(it, Term) and it.kind == "constant"})
        for _, block in self.outline.unknowns.values():
            term = self.world.term(block)
            if wishes.restore() and self.solver.value(term).kind in ("constant", "parameter"):
                continue
            if not wishes.grant(Or(term == it for it in constants)):
                wishes.grant(in_span(term, constants))

    def schedule(self) -> list[Step]:
        """The steps that run. Each is the first one whose messages can be made by then."""
        pending = [step for step in self.steps if self.solver.value(_runs(step))]
        done: list[Step] = []

        def is_ready(step: Step) -> bool:
            known, wanted = self.known(dict.fromkeys(done, True)), step.of("receive")
            is_next = step.previous is None or step.previous in done
            return is_next and all(self.solver.derivation(self.terms[it.name][0], known) for it in wanted)

        while pending:
            done.append(next(filter(is_ready, pending)))
            pending.remove(done[-1])
        return done

    def read(self) -> Trace:
        solver, schedule, known = self.solver, self.schedule(), dict(self.told)
        owner, claim = next(claim for claim in self.claims if solver.value(self.fails(*claim)))
        recipes = {name: solver.value(self.world.term(it)) for name, (_, it) in self.outline.unknowns.items()}
        notation = Notation(self.world.multiplier, {}, forms=FORMS)
        entries: list[Entry] = []
        names: dict[str, str] = {}

        def shown(event: Event) -> str:
            return ", ".join(notation.show(solver.value(term)) for term in self.terms[event.name])

        def made(event: Event) -> str:
            recipe = short_recipe(solver, self.terms[event.name][0], known)
            assert recipe is not None, "the model has a derivation for it"
            recipes[event.name] = recipe
            return notation.show(recipe)

        for step in schedule:
            for event in step.events:
                if event.kind == "send":
                    name = f"m{len(names) + 1}"
                    while constant(name) in known:
                        name += "'"
                    names[event.name], known[constant(name)] = name, self.terms[event.name][0]
                    entries.append(Entry("send", step.role, shown(event), name))
                elif event.kind == "receive":
                    entries.append(Entry("receive", step.role, shown(event), made(event)))
                elif event.kind == "running" and event.label == claim.label:
                    entries.append(Entry("running", step.role, f"{event.label}({shown(event)})", ""))
        if claim.kind == "secret":
            entries.append(Entry("secret", owner.role, shown(claim), made(claim)))
        else:
            entries.append(Entry("commit", owner.role, f"{claim.label}({shown(claim)})", ""))
        order = tuple(step.name for step in schedule)
        return Trace(self.protocol, self.world.multiplier, tuple(entries), recipes, order, names, claim.name)
