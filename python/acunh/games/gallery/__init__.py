"""Known attacks, each beside a sound sibling, and the schemes that they are played on.

The modules `macs`, `aead`, `chaining` and `tweakable` have schemes for `audit`. `EXHIBITS` has the attacks.
"""

from ._exhibits import EXHIBITS, Exhibit

__all__ = ["EXHIBITS", "Exhibit"]
