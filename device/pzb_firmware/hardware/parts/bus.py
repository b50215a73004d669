"""The parts on I²C, and whose turn it is. Inputs have turns of their own, so that no display delays a key."""

from ...compat import TYPE_CHECKING
from ...heap import startup_only
from ...link.about import PART_DISTANCE, PART_EXPANDER, PART_VZIEL
from ...rules.outputs import VALUE_DISTANCE, VALUE_VZIEL
from .i2c import JAMMED, Controller
from .lines import FIRST_EXPANDER_PORT, expanders_of

if TYPE_CHECKING:
    from array import array
    from typing import Any

    from ...board.config import Config
    from ...rules.outputs import Indications
    from .inputs import Inputs


class Bus:
    @startup_only
    def __init__(self, config: "Config", levels: "array[int]", inputs: "Inputs | None") -> None:
        self._controller = Controller(config["i2c"]["sda"], config["i2c"]["scl"])
        self.parts: list[tuple[int, Any]] = []
        self.readers: list[Any] = []
        lamps: list[Any] = []
        sections = expanders_of(config)
        for index, name in enumerate(sorted(sections)):
            from .expander import Expander

            expander = Expander(sections[name], FIRST_EXPANDER_PORT + index, levels, inputs)
            self.parts.append((PART_DISTANCE << index if index else PART_EXPANDER, expander))
            (self.readers if expander.mask else lamps).append(expander)
        self._vziel = self._digits(config, "vziel", 3, PART_VZIEL)
        self._distance = self._digits(config, "distance", 1, PART_DISTANCE)
        # Every expander between one number and the next.
        self._writers = [part for part in lamps + [self._vziel] + lamps + [self._distance] if part]
        self._last: Any = None
        self._turn = self._reader = 0

    @startup_only
    def _digits(self, config: "Config", name: str, width: int, bit: int) -> "Any":
        section = config.get("digits")
        if not (section and section[name]):
            return None
        from .digits import Digits

        digits = Digits(section[name], section["brightness"], width)
        self.parts.append((bit, digits))
        return digits

    def frozen(self) -> bool:
        """Digits that get no message keep their last number, and nothing can put them out."""
        return bool((self._vziel and self._vziel.silent) or (self._distance and self._distance.silent))

    def show(self, shows: "Indications") -> None:
        """One message to a part that has no inputs."""
        if self._writers and self.collect():
            self._turn = (self._turn + 1) % len(self._writers)
            self._last = part = self._writers[self._turn]
            if part is self._vziel:
                part.value = shows.vziel_kmh if shows.lit_values & VALUE_VZIEL else -1
            elif part is self._distance:
                part.value = shows.distance_m if shows.lit_values & VALUE_DISTANCE else -1
            self._controller.write(part.message())

    def read(self) -> None:
        """One message to an expander with inputs."""
        self.collect()
        self._reader = (self._reader + 1) % len(self.readers)
        self._last = part = self.readers[self._reader]
        self._controller.write(part.message())

    def collect(self) -> bool:
        """Gives the last message's part its answer. False if freeing the bus has used up the frame."""
        part = self._last
        if not part:
            return True
        self._last = None
        answer = self._controller.read()
        part.take(answer)
        if answer == JAMMED:
            self._controller.reset()
        return answer != JAMMED
