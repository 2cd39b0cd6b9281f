"""Games: what the attacker can do, how an attack is told and replayed, and what a mistake gives."""

import doctest
import inspect
import pickle
from dataclasses import replace
from functools import partial

import pytest

import acunh.games
from acunh import Function, Session, Stopped, constant, h
from acunh.games import Format, find_attack, to_script, with_aes
from acunh.games.gallery import EXHIBITS


def multiple(g):
    g.learn(g.h(g.reveal("X", g.secret("K"))))


def quotient(g):
    key = g.secret("K")
    g.reveal("X", g.h(key) ^ key ^ g.public("a"))
    g.learn(key)


def hashed(g, public=True):
    g.learn(g.function("f", public=public)(g.public("a")), "digest")


@pytest.mark.parametrize(
    ("kind", "multiplies", "divides"),
    [("doubling", True, True), ("linear", True, False), ("secret", False, False)],
)
def test_the_kind_of_h_bounds_the_attacker_in_the_search_and_in_the_replay(kind, multiplies, divides):
    for game, is_won in [(multiple, multiplies), (quotient, divides)]:
        assert (find_attack(game, kind) is not None) == is_won
        assert replace(find_attack(game), h=kind).replay() == is_won
        assert Session().run(to_script(game, kind)) == ("sat\n" if is_won else "unsat\n")


def test_an_attack_is_told_as_in_a_paper():
    assert str(find_attack(quotient)) == "know    a\nget     X\nlearn   K = (X ⊕ a)/3"
    assert str(find_attack(multiple, "linear")) == "get     X\nlearn   h(K) = h(X)"
    assert str(EXHIBITS["OCB2: forgery"].attack()).splitlines() == [
        "know    len",
        "choose  N1 = 0, M1 = (len, 0)",
        "get     C1[1], C1[2], T1",
        "choose  N* = 0, C* = C1[1] ⊕ len, T* = C1[2]",
    ]


def test_a_recipe_that_is_huge_as_a_tree_is_told_and_replayed():
    def game(g):
        block = g.public("a")
        for _ in range(60):
            block = g.function("f", 2, public=True)(block, block)
        g.learn(block)

    attack = find_attack(game)
    assert attack.replay()
    assert " where t₁ = " in str(attack)
    assert len(str(attack)) < 5000


def test_a_notebook_gets_a_table_with_names_escaped():
    html = find_attack(lambda g: g.learn(g.public("<b>")))._repr_html_()
    assert "&lt;b&gt; = &lt;b&gt;" in html
    assert html.count("<tr>") == 2


def test_a_replay_refuses_what_the_attacker_could_not_do():
    attack = find_attack(hashed)
    assert attack.replay()
    assert pickle.loads(pickle.dumps(attack)).replay()
    assert not attack.replay(partial(hashed, public=False))
    for recipe in [constant("a"), Function("f", 1, public=True)(h(constant("a")))]:
        assert not replace(attack, recipes={"digest": recipe}).replay()
    assert not replace(attack, recipes={}).replay()
    assert not replace(find_attack(quotient), recipes={"goal 1": constant("K")}).replay()


@pytest.mark.parametrize(
    "game",
    [
        lambda g: (g.learn(g.secret("K"), "Y"), g.reveal("X", g.secret("K"))),
        lambda g: (g.require(g.choose("Y") == g.secret("K")), g.reveal("X", g.secret("K"))),
        lambda g: (g.challenge("Y", g.secret("K")), g.reveal("X", g.secret("K"))),
    ],
)
def test_nothing_is_made_from_what_comes_later(game):
    assert find_attack(game) is None
    early = find_attack(lambda g: g.learn(g.reveal("X", g.secret("K")), "Y"))
    assert early.replay()
    assert not early.replay(game)
    assert not replace(early, recipes={"Y": constant("Y")}).replay(game)


def test_a_replay_checks_conditions_and_formats():
    def game(g, format=acunh.games.BLOCK, is_apart=False):
        a = g.public("a")
        x = g.choose("x", format=format)
        g.require((x == a) & (x != a if is_apart else x == a))

    attack = find_attack(game)
    assert attack.replay()
    assert not attack.replay(partial(game, is_apart=True))
    assert not attack.replay(partial(game, format=Format(64)), seed=0)


def test_numbers_are_public_blocks_that_double():
    assert find_attack(lambda g: g.require(g.h(g.choose("x")) == 6)).lines == (("choose", "x = 3"),)
    assert find_attack(lambda g: g.require(g.choose("x") ^ 1 ^ 2 == 3), "secret").replay()
    assert find_attack(lambda g: g.learn(g.h(1)), "secret") is None


@pytest.mark.parametrize(("format", "is_won"), [(Format(), True), (Format(96, 32), False), (Format(2), True)])
def test_a_format_keeps_a_nonce_out_of_the_counter(format, is_won):
    def game(g):
        g.require(g.choose("N1", format=format) ^ 1 == g.choose("N2", format=format) ^ 2)

    attack = find_attack(game)
    assert (attack is not None and attack.replay()) == is_won


@pytest.mark.parametrize(
    ("bits", "count", "is_won"), [(1, 2, True), (1, 3, False), (2, 4, True), (64, 5, True)]
)
def test_a_format_has_just_so_many_values(bits, count, is_won):
    def game(g):
        blocks = g.choose("x", count, format=Format(bits, 8))
        for place, block in enumerate(blocks):
            for other in blocks[:place]:
                g.differ(block, other)

    attack = find_attack(game)
    assert (attack is not None and attack.replay()) == is_won


def test_a_cipher_has_an_inverse_and_a_function_has_none():
    def game(g, inverts):
        E = g.cipher("E")[0] if inverts else g.function("E")
        g.require(E(g.unknown("x")) == g.public("a"))

    assert find_attack(partial(game, inverts=True)).replay()
    assert find_attack(partial(game, inverts=False)) is None


def test_an_oracle_can_answer_on_a_condition():
    def game(g, password):
        key = g.secret("K")
        expected = getattr(g, password)("P")
        g.reveal("answer", g.select(g.choose("x") == expected, key, 0))
        g.learn(key)

    assert find_attack(partial(game, password="public")).replay()
    assert find_attack(partial(game, password="secret")) is None


def test_a_name_may_be_used_again():
    def game(g):
        g.differ(g.choose("x"), g.choose("x"))
        g.reveal("x", g.secret("x") ^ g.secret("y"))
        g.learn(g.public("y") ^ g.secret("x"))

    attack = find_attack(game)
    assert attack.replay()
    assert attack.lines[-1] == ("learn", "y ⊕ x = x''")


def test_a_search_that_is_cut_short_is_not_called_secure():
    with pytest.raises(Stopped) as stop:
        EXHIBITS["OCB2: plaintext recovery"].attack(timeout=1e-9)
    assert stop.value.reason == "timeout"


@pytest.mark.parametrize(
    ("game", "error", "words"),
    [
        (lambda g: g.choose("x") and None, TypeError, "cannot branch"),
        (lambda g: g.require(g.choose("x", 2) == [0, 0]), TypeError, "no truth value"),
        (lambda g: g.require(g.choose("x") == 0 or g.choose("y") == 0), TypeError, "no truth value"),
        (lambda g: g.require(g.choose("x") == [0]), TypeError, "must be a block"),
        (lambda g: g.require(g.choose("x")), TypeError, "must be a comparison"),
        (lambda g: g.learn(g.choose("x") + g.choose("y")), TypeError, "unsupported operand"),
        (lambda g: g.learn(g.choose("x", 2)), TypeError, "argument of learn must be a block"),
        (lambda g: g.learn(constant("a")), TypeError, "must be a block"),
        (lambda g: g.learn(-1), ValueError, "not from 0"),
        (lambda g: g.reveal("T", [[0]]), TypeError, "item 1 of what is revealed as T"),
        (lambda g: g.reveal(g.secret("K"), 0), TypeError, "must be a name"),
        (lambda g: g.secret("#0"), ValueError, "is no name"),
        (lambda g: g.choose("x", -1), ValueError, "at least 0"),
        (lambda g: g.h(0, -1), ValueError, "power of h"),
        (lambda g: g.function("f")(0, 0), TypeError, "f has arity 1"),
        (lambda g: (g.function("f"), g.function("f", 2)), ValueError, "declared with arity 1"),
        (lambda g: (g.function("f", public=True), g.cipher("f")), ValueError, "public=True"),
        (lambda g: (g.public("n", value=1), g.secret("n")), ValueError, "constant n was declared"),
        (lambda g: g.public("n", Format(8)), ValueError, "too few bits"),
        (lambda g: g.public("n", Format(100, 32)), ValueError, "does not fit"),
        (lambda g: g.choose("x") == 0, TypeError, "not its goal"),
        (lambda g: g.challenge("C", []), ValueError, "no goal"),
        (lambda g: g.learn_any([]), ValueError, "no block"),
    ],
)
def test_a_mistake_is_an_error_and_no_verdict(game, error, words):
    with pytest.raises(error, match=words):
        find_attack(game)


def test_bad_options_are_refused():
    with pytest.raises(ValueError, match="'doubling', 'secret', 'linear'"):
        find_attack(quotient, "public")
    with pytest.raises(ValueError, match="timeout"):
        find_attack(quotient, timeout=-1)


def test_a_cipher_is_aes():
    """FIPS 197, appendix C.1."""
    E, D = with_aes({"E": bytes(range(16))}).cipher("E")
    assert E(0x00112233445566778899AABBCCDDEEFF) == 0x69C4E0D86A7B0430D8CDB78070B4C55A
    assert D(E(5)) == 5


def test_the_docstrings_are_there_and_run():
    assert doctest.testmod(acunh.games) == (0, 4)
    public = [getattr(acunh.games, name) for name in acunh.games.__all__]
    classes = [item for item in public if inspect.isclass(item)]
    members = [member for cls in classes for name, member in vars(cls).items() if not name.startswith("_")]
    assert [it for it in public + members if inspect.isfunction(it) and not it.__doc__] == []
