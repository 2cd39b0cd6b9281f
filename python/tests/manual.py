"""Runs the Python examples of a page of the manual."""

import contextlib
import io
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


def run_examples(page):
    """Runs them in order, and gives their names. Each must print the text block that follows it, if any."""
    text, names = page.read_text(encoding="utf-8"), {"__name__": "example"}
    for example in EXAMPLE.finditer(text):
        source = "\n" * text.count("\n", 0, example.start(1)) + example[1]
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(compile(source, str(page), "exec"), names)
        assert example[2] in (None, printed.getvalue()), f"{page.name} prints:\n{printed.getvalue()}"
    return names
