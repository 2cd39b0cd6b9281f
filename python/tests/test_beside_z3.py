"""The package works in one process with `z3-solver`, which has another version of Z3."""

import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize("order", [("acunh", "z3"), ("z3", "acunh")])
def test_either_order_of_import(order):
    program = Path(__file__).with_name("beside_z3.py")
    run = subprocess.run([sys.executable, program, *order], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
