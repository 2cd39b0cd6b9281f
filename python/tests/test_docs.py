"""The examples in the manual and in the docstrings run, and the stubs match the extension."""

import doctest
import inspect
import subprocess
import sys

import pytest

import acunh
from manual import EXAMPLE, ROOT, run_examples

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_runs(page):
    text = page.read_text(encoding="utf-8")
    assert len(EXAMPLE.findall(text)) == text.count("```python")
    run_examples(page)


def test_the_front_docstring_runs():
    assert doctest.testmod(acunh) == (0, 6)


def test_every_public_name_has_a_docstring():
    public = [getattr(acunh, name) for name in acunh.__all__ if not name.isupper()]
    classes = [item for item in public if inspect.isclass(item) and item is not acunh.Verdict]
    members = [getattr(cls, name) for cls in classes for name in vars(cls) if not name.startswith("_")]
    assert [item for item in public + members if not item.__doc__] == []


def test_the_stubs_match_the_extension(tmp_path):
    command = [sys.executable, "-m", "mypy.stubtest", "acunh._native"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout
