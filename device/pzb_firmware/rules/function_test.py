"""The function test: a fixed sequence in which the brake must be seen to follow its command."""


class FunctionTest:
    def __init__(self, phases: "tuple[tuple[int, int], ...]") -> None:
        """Each phase is its end in ms from the start, and the brake paths that it applies."""
        self._phases = phases
        self.start(False)  # makes its attributes now, while the heap is open
        self.running = False

    def start(self, brake_acts: bool) -> None:
        self.running = True
        self.failed = False
        self.time_ms = self._phase = 0
        self.paths = self._phases[0][1]
        self._acted_before = brake_acts

    def advance(self, elapsed_ms: int, brake_acts: bool) -> None:
        self.time_ms += elapsed_ms
        if self.time_ms < self._phases[self._phase][0]:
            return
        # A contact that was closed all along proves nothing.
        self.failed = bool(self.paths) and (self._acted_before or not brake_acts)
        self._acted_before = brake_acts
        self._phase += 1
        if self.failed or self._phase == len(self._phases):
            self.running = False
        else:
            self.paths = self._phases[self._phase][1]
