"""Pairs, encryptions and signatures, as ideal functions with rules that open them."""

from typing import NamedTuple

from .. import Function, Term, variables

PAIR, SENC, AENC, SIGN = (Function(name, 2, public=True) for name in ("pair", "senc", "aenc", "sign"))
PK, SK = Function("pk", 1, public=True), Function("sk", 1)


class Opener(NamedTuple):
    """`function` takes the key, if there is one, and a value of `maker`, and gives that one's argument."""

    function: Function
    maker: Function
    place: int
    key: str | None = None
    """"shared" for the maker's own first argument, and "private" for sk(x) where that is pk(x)."""

    def rule(self) -> tuple[Term, Term]:
        first, second = both = variables("v0 v1")
        if self.key == "private":
            return self.function(SK(first), self.maker(PK(first), second)), second
        return self.function(*[first] * (self.key == "shared"), self.maker(first, second)), both[self.place]


OPENERS = {
    str(opener.function.name): opener
    for opener in (
        Opener(Function("fst", 1, public=True), PAIR, 0),
        Opener(Function("snd", 1, public=True), PAIR, 1),
        Opener(Function("sdec", 2, public=True), SENC, 1, "shared"),
        Opener(Function("adec", 2, public=True), AENC, 1, "private"),
        Opener(Function("signed", 1, public=True), SIGN, 1),
    )
}

FUNCTIONS = [PAIR, SENC, AENC, SIGN, PK, SK, *(opener.function for opener in OPENERS.values())]

FORMS = {"pair": "⟨{0}, {1}⟩", "senc": "{{{1}}}{0}", "aenc": "{{{1}}}{0}", "sign": "[{1}]{0}"}
"""How they are written."""
