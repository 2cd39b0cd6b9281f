"""Prints a solver's statements as an SMT-LIB script."""

import re
from collections import ChainMap, Counter

from ._native import Expression
from ._table import Pieces, joined, render, tabulate, worth_naming

_OPERATORS = {"sum": "+", "equal": "=", "asym": "asym=", "in_span": "in-span", "implies": "=>", "if": "ite"}
_EMPTY = {"sum": "0", "and": "true", "or": "false"}
_ATTRIBUTES = ["", " :commutative", " :public", " :commutative :public"]
_BUILT_IN = re.compile(
    r"\+|=|=>|asym=|in-span|ite|irreducible|occurs|not|and|or|xor|distinct|true|false|Term|Bool"
)
# Bars do no harm, so this takes in more than the standard's reserved words and commands.
_RESERVED = re.compile(
    r"_|as|assert|echo|exists|exit|forall|lambda|let|match|par|pop|push|reset"
    r"|BINARY|DECIMAL|HEXADECIMAL|NUMERAL|STRING"
)
_SIMPLE = re.compile(r"[A-Za-z_][A-Za-z0-9_!*]*")


def script(statements: list[tuple[str, list[Expression], str | None]], homomorphism: str, kind: str) -> str:
    """All symbols come first, and the scopes are left out."""
    writer = _Writer([part for _, parts, _ in statements for part in parts], homomorphism)
    roots = iter(writer.roots)
    declared = writer.homomorphism + ("" if kind == "public" else f" :{kind}")
    lines = [] if declared == "h" else [f"(declare-homomorphism {declared})"]
    lines += writer.declarations()
    for statement, parts, name in statements:
        places = [next(roots) for _ in parts]
        if statement == "rule":
            lines.append(writer.rule(*places))
        elif statement == "assert":
            lines += writer.assertion(places[0], name)
    return "\n".join([*lines, "(check-sat)", ""])


def _quoted(name: str) -> str:
    return name if _SIMPLE.fullmatch(name) and not _RESERVED.fullmatch(name) else f"|{name}|"


class _Writer:
    def __init__(self, expressions: list[Expression], homomorphism: str) -> None:
        self.rows, self.roots = tabulate(expressions)
        self.uses: Counter[str] = Counter({row.kind for row in self.rows} & {"deducible"})
        self.homomorphism = self.fresh(homomorphism)
        self.names = {
            place: "Term" if row.kind == "sort" and not row.children else self.fresh(row.name)
            for place, row in enumerate(self.rows)
            if row.name is not None
        }
        self.shared = set(worth_naming(self.rows))

    def fresh(self, wish: str) -> str:
        """A script has one meaning for a name, so a second `x` becomes `x!1`."""
        name = wish = re.sub(r"^@|[|\\\x00-\x1f]", "_", wish)
        while self.uses[name] or _BUILT_IN.fullmatch(name):
            self.uses[wish] += 1
            name = f"{wish}!{max(self.uses[wish] - 1, 1)}"
        self.uses[name] = 1
        return _quoted(name)

    def declarations(self) -> list[str]:
        lines = []
        for place, name in self.names.items():
            kind, _, flag, children = self.rows[place]
            sorts = [self.names[child] for child in children]
            match kind:
                case "sort" if sorts:
                    lines.append(f"(declare-subsort {name} {' '.join(sorts)}{' :sums' * flag})")
                case "function":
                    rank = f"({' '.join(sorts[:-1])}) {sorts[-1]}"
                    lines.append(f"(declare-fun {name} {rank}{_ATTRIBUTES[flag]})")
                case "unknown" | "boolean":
                    lines.append(f"(declare-var {name} {sorts[0] if sorts else 'Bool'})")
                case "constant":
                    lines.append(f"(declare-free {name} {sorts[0]})")
        return lines

    def assertion(self, root: int, name: str | None) -> list[str]:
        """The command, after a definition of each large shared part that has none yet."""
        lines = []
        for place in self.below(root):
            if place in self.shared:
                body, self.names[place] = render([place], self.spell, self.names), self.fresh("t!")
                lines.append(f"(define-const {self.names[place]} {self.class_of(place)} {body})")
        formula = render([root], self.spell, self.names)
        labelled = formula if name is None else f"(! {formula} :named {self.fresh(name)})"
        return [*lines, f"(assert {labelled})"]

    def rule(self, left: int, right: int) -> str:
        """A definition cannot hold the variables, so here `let` names the shared parts."""
        parts = [child for place in self.below(left) for child in self.rows[place].children]
        variables = dict.fromkeys(place for place in parts if self.rows[place].kind == "variable")
        sorted_variables = (f"({self.names[it]} {self.names[self.rows[it].children[0]]})" for it in variables)
        return f"(declare-rule ({' '.join(sorted_variables)}) {self.with_lets(left)} {self.with_lets(right)})"

    def with_lets(self, root: int) -> str:
        names, lets = ChainMap({}, self.names), []
        for place in self.below(root):
            if place in self.shared:
                body, names[place] = render([place], self.spell, names), self.fresh("t!")
                lets.append(f"(let (({names[place]} {body})) ")
        return "".join(lets) + render([root], self.spell, names) + ")" * len(lets)

    def below(self, root: int) -> list[int]:
        """The places that the root reaches without passing a name, in rising order."""
        found, pending = set(), [root]
        while pending:
            place = pending.pop()
            if place not in found and place not in self.names:
                found.add(place)
                pending += self.rows[place].children
        return sorted(found)

    def class_of(self, place: int) -> str:
        while self.rows[place].kind == "if":
            place = self.rows[place].children[1]
        return (
            "Term" if self.rows[place].kind in ("unknown", "constant", "application", "sum", "h") else "Bool"
        )

    def spell(self, place: int) -> Pieces:
        kind, _, number, children = self.rows[place]
        if kind == "distinct" and len(children) < 2:
            return ["true"]
        if not children:
            return [_EMPTY[kind]]
        if kind == "h":
            head = [self.homomorphism if number == 1 else f"(_ {self.homomorphism} {number})"]
        else:
            head = [] if kind == "application" else [_OPERATORS.get(kind, kind)]
        return ["(", *joined(" ", [*head, *children]), ")"]
