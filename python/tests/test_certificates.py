import os
import subprocess
from pathlib import Path

import pytest

from acunh import Certificate, Solver, Verdict
from acunh.errors import StateError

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
