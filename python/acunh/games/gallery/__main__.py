"""Prints each attack of the gallery whose title has one of the arguments, or all of them."""

import sys

from . import EXHIBITS

for title, exhibit in EXHIBITS.items():
    if any(word in title for word in sys.argv[1:] or [""]):
        attack = exhibit.attack()
        outcome = "works" if attack is not None and attack.replay() else "FAILS"
        sibling = "no attack" if exhibit.attack(sound=True) is None else "AN ATTACK"
        print(
            f"{title}\n\n{attack}\n\nIt {outcome} with AES. The sibling ({exhibit.sibling}) has {sibling}.\n"
        )
