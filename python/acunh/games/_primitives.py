"""What a scheme is written in: constants, functions, ciphers and h."""

from collections.abc import Callable, Mapping

from .. import Function
from ._blocks import BLOCK, Block, Condition, Format, Multiplier, as_block, as_condition, as_format, count
from ._integers import Integers
from ._worlds import INVERSE, RESERVED, World


def check_name(name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"the first argument must be a name, and is {name!r}")
    if not name or name.startswith((RESERVED, "@")) or name.endswith(INVERSE):
        raise ValueError(f"{name!r} is no name: it is empty, starts with # or @, or ends with {INVERSE}")
    return name


class Primitives:
    """The `g` that a scheme gets. Within one run, one name is one constant, and one name is one function."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._functions: dict[str, Function] = {}
        self._constants: dict[str, Format | int] = {}
        """The format of each, or else its value."""
        self._public: set[str] = set()

    def secret(self, name: str) -> Block:
        """A random constant that the attacker is not given."""
        return self._constant(name, BLOCK)

    def public(self, name: str, format: Format = BLOCK, *, value: int | None = None) -> Block:
        """A constant that the attacker knows from here on: a random one of the format, or the `value`."""
        if not as_format(format).is_wide:
            raise ValueError(f"{name} has too few bits to be random; give it a value, or choose it")
        if value is not None and count(value, f"the value of {name}") & ~format.mask:
            raise ValueError(f"the value of {name} does not fit {format}")
        block = self._constant(name, format if value is None else value)
        if name not in self._public:
            self._public.add(name)
            self._publish(name, block)
        return block

    def function(self, name: str, arity: int = 1, public: bool = False) -> Callable[..., Block]:
        """A random function of so many blocks. The attacker can apply a public one."""
        return self._callable(self._function(name, arity, public))

    def cipher(
        self, name: str, *, keys: int = 0, public: bool = False
    ) -> tuple[Callable[..., Block], Callable[..., Block]]:
        """A random permutation and its inverse. The first is also `function(name)`.

        Both take `keys` blocks before the one that they permute. The attacker can apply a public pair.
        """
        function = self._function(name, count(keys, f"the keys of {name}") + 1, public)
        if name + INVERSE not in self._functions:
            self._functions[name + INVERSE] = self._world.invert(function)
        return self._callable(function), self._callable(self._functions[name + INVERSE])

    def h(self, block: Block, n: int = 1) -> Block:
        """The multiplier, applied n times."""
        return self._world.h(as_block(block, "the argument of h"), count(n, "the power of h"))

    def select(self, condition: Condition, then: Block, otherwise: Block) -> Block:
        """`then` if the condition holds, and else `otherwise`."""
        blocks = (as_block(block, "a branch of select") for block in (then, otherwise))
        return self._world.select(as_condition(condition, "the condition of select"), *blocks)

    def _publish(self, name: str, block: Block) -> None:
        """Called when a constant first becomes public."""

    def _constant(self, name: str, kind: Format | int) -> Block:
        if self._constants.setdefault(check_name(name), kind) != kind:
            raise ValueError(f"the constant {name} was declared with {self._constants[name]}, and now {kind}")
        return self._world.constant(name, kind) if isinstance(kind, Format) else kind

    def _function(self, name: str, arity: int, public: bool) -> Function:
        if check_name(name) not in self._functions:
            self._functions[name] = Function(name, count(arity, f"the arity of {name}", 1), public=public)
        function = self._functions[name]
        if (len(function.domain), function.public) != (arity, public):
            was = f"arity {len(function.domain)} and public={function.public}"
            raise ValueError(f"{name} was declared with {was}, and now with arity {arity} and {public=}")
        return function

    def _callable(self, function: Function) -> Callable[..., Block]:
        name, arity = function.name, len(function.domain)

        def apply(*arguments: Block) -> Block:
            if len(arguments) != arity:
                raise TypeError(f"{name} has arity {arity}, and was given {len(arguments)} arguments")
            return self._world.apply(function, [as_block(it, f"an argument of {name}") for it in arguments])

        return apply


def with_aes(
    keys: Mapping[str, bytes] | None = None,
    constants: Mapping[str, int] | None = None,
    *,
    h: Multiplier | Callable[[int], int] = "doubling",
) -> Primitives:
    """Runs a scheme on integers, to compare it with a test vector. A block's top bit is sent first.

    `keys` has the AES keys of ciphers and unary functions, and `constants` the values of constants. All
    others are random. `h` is a kind, or the map itself.
    """
    if callable(h):
        return Primitives(Integers("linear", None, keys, constants, h))
    return Primitives(Integers(h, None, keys, constants))
