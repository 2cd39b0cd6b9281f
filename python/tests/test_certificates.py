import os
import subprocess
from pathlib import Path

import pytest

from acunh import Certificate, Solver, Verdict
from acunh.errors import StateError
from acunh.games import certify

ROOT = Path(__file__).parents[2]
CHECKER = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "debug" / "acunh-check"


def passes(certificate, folder):
    (folder / "script.smt2").write_text(certificate.script)
    (folder / "proof").write_text(certificate.text)
    return subprocess.run([CHECKER, "script.smt2", "proof"], cwd=folder, check=False).returncode == 0


def test_a_certificate_checks_against_its_own_script_alone(tmp_path):
    solver = Solver().from_string("h(X) + X = a")
    assert solver.check() is Verdict.UNSAT
    certificate = solver.certificate()
    assert passes(certificate, tmp_path)
    satisfiable = certificate.script.replace("declare-free", "declare-var")
    assert not passes(Certificate(satisfiable, certificate.text), tmp_path)


def test_only_an_unsat_has_a_certificate():
    solver = Solver().from_string("X = a")
    assert solver.check() is Verdict.SAT
    with pytest.raises(StateError, match="nothing to certify"):
        solver.certificate()


def test_a_game_has_a_certificate_just_if_it_has_no_attack(tmp_path):
    def prefix_mac(g, is_nested):
        f, key = g.function("f", 2, public=True), g.secret("K")
        finish = (lambda state: f(key, state)) if is_nested else (lambda state: state)
        g.reveal("T", finish(f(key, g.choose("M"))))
        g.learn(finish(f(f(key, g.choose("F1")), g.choose("F2"))))

    assert passes(certify(lambda g: prefix_mac(g, True)), tmp_path)
    with pytest.raises(ValueError, match="has an attack"):
        certify(lambda g: prefix_mac(g, False))
