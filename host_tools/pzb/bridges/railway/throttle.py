"""The desk as a locomotive's throttle. The levers drive the cab's model of a train, and the locomotive follows that."""

from pzb.bridges.bridge import Say
from pzb.bridges.railway import layout
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.reports import Locomotive
from pzb.cab.simulation.train import Train
from pzb.language import Message
from pzb.link.desk import Reading
from pzb_firmware.route.train import STEP_MS

_REPEAT_MS = 300
_ECHO_MS = 200  # a datagram can come twice, or late
_PATIENCE_MS = 2000

_OTHER_THROTTLE = Message(
    "Another throttle has taken locomotive {address}, so it is stopped. "
    "Put that throttle away, and go on from zero power."
)
_UNANSWERED = Message("The station does not pass the desk's speed to locomotive {address}, so it is stopped.")


class Throttle:
    """A step here has a sign, for reverse. The station's reports must follow the orders, or the locomotive is held."""

    def __init__(self, plan: layout.Layout, locomotive: layout.Locomotive, driver: Driver, say: Say) -> None:
        self._locomotive = locomotive
        self._driver = driver
        self._say = say
        self._kmh_per_mm_s = plan.full_size_kmh(1)
        self._top_kmh = plan.full_size_kmh(locomotive.model_mm_s(locomotive.top_step))
        self._spares: frozenset[str] = frozenset()
        self._functions: dict[int, bool] = {}  # ordered, and not yet confirmed
        self._due_ms = self._repeat_in_ms = 0
        self.halt()

    def halt(self) -> None:
        """Someone else stops the locomotive. Nothing is ordered until it stands and the power lever is at zero."""
        self._train = Train(0, 0, int(self._top_kmh) + 1)
        self._steps = [0]  # the one that the station has confirmed, then those on their way
        self._bygone: dict[int, int] = {}  # for how long each earlier one may still be reported
        self._forward: bool | None = None
        self._unanswered_ms = 0
        self.halted = True

    def see(self, report: Locomotive) -> None:
        self._functions = {number: on for number, on in self._functions.items() if report.functions >> number & 1 != on}
        if self.halted:
            return
        step = report.step if report.forward else -report.step
        if step not in self._steps and step not in self._bygone:
            self._say(_OTHER_THROTTLE.filled(address=report.address))
            self.halt()
        elif step in self._steps and (confirmed := self._steps.index(step)):
            self._bygone |= dict.fromkeys(self._steps[:confirmed], _ECHO_MS)
            del self._steps[:confirmed]
            self._unanswered_ms = 0

    def drive(self, reading: Reading, elapsed_ms: int, may_start: bool) -> None:
        self.press(reading.spare_keys)
        self._repeat_in_ms -= elapsed_ms
        self._bygone = {step: left_ms - elapsed_ms for step, left_ms in self._bygone.items() if left_ms > elapsed_ms}
        if self.halted:
            self.halted = not may_start or reading.power_lever > 0
        else:
            self._follow(reading, elapsed_ms)
        if self._repeat_in_ms <= 0:  # a datagram can be lost
            self._repeat_in_ms = _REPEAT_MS
            for number, on in self._functions.items():
                self._driver.function(self._locomotive.address, number, on)
            if len(self._steps) > 1:
                self._driver.drive(self._locomotive.address, abs(self._steps[-1]), bool(self._forward))

    def press(self, spares: frozenset[str]) -> None:
        """A function is on while its key is down, and otherwise left to whoever else switches it."""
        for spare in sorted(spares ^ self._spares):
            if (number := self._locomotive.functions.get(spare)) is not None:
                self._functions[number] = spare in spares
                self._driver.function(self._locomotive.address, number, spare in spares)
        self._spares = spares

    def _follow(self, reading: Reading, elapsed_ms: int) -> None:
        train, address = self._train, self._locomotive.address
        train.power, train.brake = round(reading.power * 100), round(reading.brake * 100)
        steps, self._due_ms = divmod(self._due_ms + elapsed_ms, STEP_MS)
        for _step in range(steps):
            train.accelerate(reading.direction, forced_brake=False)
        share = self._locomotive.step_for(train.speed_kmh / self._kmh_per_mm_s) / self._locomotive.top_step
        step, forward = round(share * self._driver.latest[address].steps), not train.backwards
        signed = step if forward else -step
        # At a stand the direction is sent too, for the headlights, but only once the reverser has named one.
        turned = forward != self._forward and steps and reading.direction in "VR"
        if signed != self._steps[-1] or turned:
            self._steps += [signed] * (signed != self._steps[-1])
            self._forward, self._repeat_in_ms = forward, _REPEAT_MS
            self._driver.drive(address, step, forward)
        self._unanswered_ms += elapsed_ms if len(self._steps) > 1 else 0
        if self._unanswered_ms >= _PATIENCE_MS:
            self._say(_UNANSWERED.filled(address=address))
            self.halt()
