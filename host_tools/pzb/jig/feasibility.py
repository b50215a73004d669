"""Finds the lines of a vector that a jig cannot perform or cannot see, before anything runs."""

from collections.abc import Iterator

from pzb import units
from pzb.jig import sight
from pzb.jig.jigfile import Jig
from pzb.language import _
from pzb.units.status import names_in
from pzb.vectors.model import Command, Expectation, Inputs, Move, Vector
from pzb.vectors.timeline import Timeline
from pzb_firmware.board import config
from pzb_firmware.rules import inputs
from pzb_firmware.rules.settings import DEVICE_NAMES, Settings

LIMIT_S = 3600
DEBOUNCE_S = 0.05  # the board takes a contact after two samples, 20 ms apart
_TOLERATED_JUMP_KMH = 8  # the odometer's 10, less the rounding of pulse rates
_MAGNET_NAMES = tuple(map(str, inputs.MAGNET_HZ))


def refusals(vector: Vector, jig: Jig, linked: bool) -> list[str]:
    found = [f"{vector.name}: {problem}" for problem in _of_header(vector, jig, linked)]
    found += [f"{vector.name}:{line}: {problem}" for line, problem in _of_steps(vector, jig, linked)]
    return list(dict.fromkeys(found))


def _of_header(vector: Vector, jig: Jig, linked: bool) -> Iterator[str]:
    bound_m_s2 = vector.setup.acceleration_m_s2
    if bound_m_s2 and bound_m_s2 != jig.board.vehicle.acceleration_m_s2:
        yield _(
            "at its pins a board keeps its own bound on acceleration. Flash acceleration_m_s2 = {bound_m_s2:g}.",
            bound_m_s2=bound_m_s2,
        )
    if linked:
        return
    if "reset" not in jig.pins:
        yield _("without USB, only a reset gives a fresh unit. Add `reset` to {name}, or --on.", name=jig.name)
    wanted, flashed = (_header_of(s) for s in (vector.setup.settings, config.settings_of(jig.board.config())))
    if differences := [name for name in wanted if wanted[name] != flashed[name]]:
        yield _(
            "its header differs from the board file in {differences}. Add --on with the board's port.",
            differences=", ".join(differences),
        )


def _header_of(settings: Settings) -> dict[str, object]:
    """What of the settings can show at the pins."""
    unit = units.describe(settings.device)
    return {
        "device": DEVICE_NAMES[settings.device],
        "category": unit.pzb90 and unit.category_for(settings.bra, settings.brh),
        "substitute": unit.pzb90 and unit.category_for(settings.substitute_bra, settings.substitute_brh),
        "vehicle-speed": settings.vehicle_kmh,
        "brake-time": settings.brake_time_ms,
        "sifa": settings.sifa,
    }


def _of_steps(vector: Vector, jig: Jig, linked: bool) -> Iterator[tuple[int, str]]:
    held = Inputs(controls=inputs.DIRECTION_0 if vector.setup.cold else 0)
    changed_s: dict[str, float] = {}
    unwired_line = {"direction_0": 1} if vector.setup.cold else {}  # since which line each contact is closed
    for time_s, step in Timeline(vector).steps:
        problems: list[str] = []
        match step.action:
            case Move() as move:
                if time_s + move.duration_ms / 1000 > LIMIT_S:
                    yield (
                        step.line,
                        _(
                            "a jig takes the true time, and this passes its limit of {minutes} min.",
                            minutes=LIMIT_S // 60,
                        ),
                    )
                    return
                problems += _of_move(move, vector, jig)
                # Only a contact that stays closed for some time needs a wire: `switch direction V` may come first.
                for name in names_in(held.controls, inputs.CONTROL_NAMES) if move.duration_ms else ():
                    if f"inputs.{name}" not in jig.pins:
                        yield unwired_line[name], _unwired(jig, f"inputs.{name}")
            case Inputs() as new:
                for name in names_in(new.controls ^ held.controls, inputs.CONTROL_NAMES):
                    if time_s - changed_s.get(name, -1) < DEBOUNCE_S:
                        problems.append(
                            _("{name} changes twice too fast for a real contact. Put `wait 0.1 s` between.", name=name)
                        )
                    changed_s[name], unwired_line[name] = time_s, step.line
                problems += _of_inputs(new, held, jig)
                held = new
            case Command() if not linked:
                problems.append(_("this goes to the unit over USB. Add --on with the board's port."))
            case Expectation() as expectation if not linked and not sight.wires_for(expectation.subject, jig):
                problems.append(
                    _(
                        "no pin of this jig shows the {subject}. Add --on with the board's port.",
                        subject=expectation.subject,
                    )
                )
        yield from ((step.line, problem) for problem in problems)


def _of_move(move: Move, vector: Vector, jig: Jig) -> Iterator[str]:
    bound_m_s2 = jig.board.vehicle.acceleration_m_s2
    is_meant = vector.setup.acceleration_m_s2 > 0
    is_trusted = not move.from_kmh and not move.duration_ms  # as the odometer does with the first speed
    excess_kmh = abs(move.to_kmh - move.from_kmh) - bound_m_s2 * 3.6 * move.duration_ms / 1000
    if bound_m_s2 and not is_meant and not is_trusted and excess_kmh > _TOLERATED_JUMP_KMH:
        least_s = abs(move.to_kmh - move.from_kmh) / 3.6 / bound_m_s2
        yield (
            _(
                "the board would take so sudden a change for fault S3. Write `speed {to_kmh:g} in "
                "{least_s} s`, or flash it with acceleration_m_s2 = 0.",
                to_kmh=move.to_kmh,
                least_s=int(least_s) + 1,
            )
        )


def _of_inputs(new: Inputs, held: Inputs, jig: Jig) -> Iterator[str]:
    if new.influences > inputs.ALL_MAGNETS:
        yield _("a jig has one magnet. Leave the side out, or run the vector without --jig.")
    for name in names_in(new.influences, _MAGNET_NAMES):
        if f"magnets.{name}" not in jig.pins:
            yield _unwired(jig, f"magnets.{name}")
    for name in names_in(new.troubles & ~held.troubles, inputs.TROUBLE_NAMES):
        if name != "feedback":
            yield _("no pin can inject {name}. Run this vector without --jig.", name=name)
        elif "inputs.brake_acting" not in jig.pins:
            yield _unwired(jig, "inputs.brake_acting")


def _unwired(jig: Jig, wire: str) -> str:
    return _(
        "this needs a wire for {wire}. Add it to {name}, or run the vector without --jig.", wire=wire, name=jig.name
    )
