"""A protocol: roles that talk over a network which the attacker owns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Literal, NamedTuple, TypeAlias

from .. import Function
from ._blocks import Block, Condition, as_block, as_blocks, as_condition
from ._game import Named
from ._messages import AENC, FUNCTIONS, PAIR, PK, SENC, SIGN, SK
from ._primitives import Primitives, check_name
from ._worlds import World

Kind: TypeAlias = Literal["receive", "running", "send", "secret", "commit"]


class Event(NamedTuple):
    """`name` is unique in the protocol, and `label` ties a commit to its signals."""

    kind: Kind
    name: str
    blocks: list[Block]
    label: str = ""


@dataclass(eq=False)
class Step:
    """Events of one role between which the attacker would gain nothing by acting.

    They are some receipts, then at most one signal, and then some messages and claims.
    """

    role: str
    name: str
    previous: "Step | None"
    events: list[Event] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)

    def of(self, *kinds: Kind) -> list[Event]:
        return [event for event in self.events if event.kind in kinds]


class Role:
    """One run of one agent's part. Its events happen in the order of the calls, and it may stall anywhere."""

    def __init__(self, protocol: "Protocol", name: str) -> None:
        self._protocol, self._name = protocol, name
        self._steps: list[Step] = []

    def unknown(self, name: str) -> Block:
        """A block that this role finds in a message that it receives."""
        name = f"{self._name}: {check_name(name)}"
        if name in self._protocol._unknowns:
            raise ValueError(f"there are two unknowns {name}")
        self._protocol._unknowns[name] = self._name, self._protocol._world.unknown(name)
        return self._protocol._unknowns[name][1]

    def send(self, *parts: Block) -> None:
        """Gives the attacker a message. Several parts are sent as a tuple."""
        self._add("send", [self._protocol.pair(*parts)])

    def receive(self, *parts: Block) -> None:
        """Waits for a message of this pattern, which the attacker must make."""
        self._add("receive", [self._protocol.pair(*parts)])

    def require(self, condition: Condition) -> None:
        """Goes on only if this holds."""
        self._step(is_input=True).conditions.append(as_condition(condition, "the argument of require"))

    def claim_secret(self, block: Block) -> None:
        """The attacker wins if the role gets here and the attacker ever learns the block."""
        self._add("secret", [as_block(block, "the argument of claim_secret")])

    def running(self, label: str, *data: Block) -> None:
        """Signals that this role takes part with these data."""
        self._add("running", as_blocks(data, f"the data of {label}"), check_name(label))

    def commit(self, label: str, *data: Block) -> None:
        """The attacker wins if the role gets here and none has been `running` with this label and data."""
        self._add("commit", as_blocks(data, f"the data of {label}"), check_name(label))

    def _step(self, is_input: bool) -> Step:
        last = self._steps[-1] if self._steps else None
        if last is None or (is_input and len(last.of("receive")) < len(last.events)):
            self._steps.append(Step(self._name, f"{self._name}: step {len(self._steps) + 1}", last))
        return self._steps[-1]

    def _add(self, kind: Kind, blocks: list[Block], label: str = "") -> None:
        step = self._step(is_input=kind in ("receive", "running"))
        step.events.append(Event(kind, f"{step.name}.{len(step.events) + 1}", blocks, label))


class Protocol(Primitives):
    """The `p` that a protocol gets. The attacker knows the public constants from the start."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self._functions |= {str(function.name): function for function in FUNCTIONS}
        self._roles: dict[str, Role] = {}
        self._unknowns: dict[str, tuple[str, Block]] = {}
        self._told: dict[str, Block] = {}

    def agent(self, name: str, *, corrupt: bool = False) -> Block:
        """A public name. The attacker has the private key of a corrupt agent."""
        agent = self.public(name)
        if corrupt:
            self.reveal(f"sk({name})", self._apply(SK, agent))
        return agent

    def reveal(self, name: str, block: Block) -> Block:
        """Gives the attacker a block from the start, and returns that."""
        block = as_block(block, f"what is revealed as {name}")
        while check_name(name) in self._told and repr(self._told[name]) != repr(block):
            name += "'"
        self._told[name] = block
        self._world.tell(name, block)
        return block

    def role(self, name: str) -> Role:
        """A new run, with a name of its own. Call it once for each session of each agent."""
        if check_name(name) in self._roles:
            raise ValueError(f"there are two roles {name}; each session needs a name of its own")
        self._roles[name] = Role(self, name)
        return self._roles[name]

    def pair(self, *parts: Block) -> Block:
        """A tuple, which anyone can take apart. It nests to the right, and one part is itself."""
        blocks = as_blocks(parts, "a message")
        if not blocks:
            raise ValueError("a message has at least one part")
        return reduce(lambda rest, first: self._apply(PAIR, first, rest), reversed(blocks))

    def encrypt(self, key: Block, *parts: Block) -> Block:
        """Under a shared key."""
        return self._apply(SENC, key, self.pair(*parts))

    def encrypt_for(self, agent: Block, *parts: Block) -> Block:
        """Under the agent's public key."""
        return self._apply(AENC, self._apply(PK, agent), self.pair(*parts))

    def sign(self, agent: Block, *parts: Block) -> Block:
        """With the agent's private key. Anyone can read what is signed."""
        return self._apply(SIGN, self._apply(SK, agent), self.pair(*parts))

    def _apply(self, function: Function, *blocks: Block) -> Block:
        return self._callable(function)(*blocks)

    def _function(self, name: str, arity: int, public: bool) -> Function:
        if any(name == function.name for function in FUNCTIONS):
            raise ValueError(f"{name} is a function of every protocol, so yours needs another name")
        return super()._function(name, arity, public)

    def _publish(self, name: str, block: Block) -> None:
        self.reveal(name, block)


ProtocolFunction: TypeAlias = Callable[[Protocol], None]
"""A protocol. It must do the same in each run."""


class Outline(NamedTuple):
    """The record of one run of a protocol's function."""

    told: list[Named]
    steps: list[Step]
    unknowns: dict[str, tuple[str, Block]]
    """For each name, the role that owns it, and the block."""
    functions: dict[str, Function]


def signals(steps: Sequence[Step], commit: Event) -> list[tuple[Step, Event]]:
    return [(step, event) for step in steps for event in step.of("running") if event.label == commit.label]


def outline(function: ProtocolFunction, world: World) -> Outline:
    protocol = Protocol(world)
    function(protocol)
    steps = [step for role in protocol._roles.values() for step in role._steps]
    if not any(step.of("secret", "commit") for step in steps):
        raise ValueError("the protocol has no goal: some role must call claim_secret or commit")
    for commit in (event for step in steps for event in step.of("commit")):
        lengths = {len(signal.blocks) for _, signal in signals(steps, commit)}
        if lengths != {len(commit.blocks)}:
            fault = "the numbers of their data differ" if lengths else "there is none"
            raise ValueError(
                f"a commit to {commit.label!r} needs a role that is running with that, and {fault}"
            )
    told = [Named(*pair) for pair in protocol._told.items()]
    return Outline(told, steps, protocol._unknowns, protocol._functions)
