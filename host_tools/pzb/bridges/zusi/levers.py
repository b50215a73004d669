"""Which notch of Zusi's power and brake levers is which position. Zusi describes a lever only when it moves."""

from typing import NamedTuple

from pzb.bridges.zusi.codec import Node

_FUNCTIONS = {"power": {*range(0x01, 0x06), *range(0x10, 0x15)}, "brake": set(range(0x15, 0x1A))}
_FILLING = 0x15  # Füllstoß, the notch before the running position
_NOTCH, _MIDDLE, _LAST = 3, 4, 5
_MOST_NOTCHES = 1000


class Notches(NamedTuple):
    """As it stands, the first guess."""

    rest: int = 0
    last: int = 10

    def at(self, position: float) -> int:
        return self.rest + round(position * max(self.last - self.rest, 0))


def learn(known: dict[str, Notches], lever: Node) -> dict[str, Notches]:
    """A combined lever counts as the power lever, and rests in its middle."""
    functions = {function.whole(1) for function in lever.find(2)}
    name = next((name for name, own in _FUNCTIONS.items() if functions & own), None)
    notch, middle, last = (lever.whole(number) or 0 for number in (_NOTCH, _MIDDLE, _LAST))
    if name is None or not 0 < last < _MOST_NOTCHES:
        return known
    rest = max(known.get(name, Notches()).rest, middle if middle < last else 0)
    if _FILLING in functions and notch < last:
        rest = max(rest, notch + 1)
    return known | {name: Notches(rest, last)}
