"""What the package says of itself."""

from importlib.metadata import version

import acunh
from acunh import Session


def test_the_version_is_that_of_the_distribution_and_of_the_solver():
    assert acunh.__version__ == version("acunh")
    assert f'"{acunh.__version__}"' in Session().run("(get-info :version)")
