"""The faults that a teacher can inject: for each case of the rulebooks' tables, something that would cause it."""

from dataclasses import dataclass

from pzb import troubleshooting
from pzb.cab.view import Json, both
from pzb_firmware import inputs as i
from pzb_firmware import outputs as o


@dataclass(frozen=True)
class Fault:
    """The unit is only ever told what its inputs could tell it. The rest breaks things around it."""

    troubles: int = 0  # what self-monitoring finds
    stuck: int = 0  # contacts that stay closed
    dead: int = 0  # contacts that never close
    dark: int = 0  # lamps that have burnt out
    mute: bool = False
    no_panel: bool = False
    no_brake: bool = False  # the valve does not vent the brake pipe
    deaf: bool = False  # the vehicle magnet misses every track magnet
    under: int = 0  # a magnet that lies where the vehicle is, until it moves clear
    stray_every_s: int = 0  # false 2000 Hz influences
    # These happen once, and there is nothing to take back:
    stray: bool = False
    switches: tuple[tuple[str, str], ...] = ()
    data: tuple[int, int] | None = None
    once: bool = False


def _switch(*switches: tuple[str, str]) -> Fault:
    return Fault(switches=switches, once=True)


_BLUE = o.LAMP_55 | o.LAMP_70 | o.LAMP_85
_NO_BRAKE = Fault(troubles=i.TROUBLE_FEEDBACK, no_brake=True)
_STUCK_BRAKE = Fault(stray=True, dead=i.KEY_FT)
_ONE_BRAKE = Fault(stray=True, once=True)
_MANY_BRAKES = Fault(stray=True, stray_every_s=45)
_BREAKER = _switch(("main", "off"))
_NEW_CAB = (("cab", "locked"), ("cab", "unlocked"))
_POWER_UP = (("main", "off"), ("main", "on"))

FAULTS: dict[str, dict[str, Fault]] = {
    "i60r": {
        "test-blue-lamp-dark": Fault(dark=o.LAMP_85),
        "test-other-lamp-dark": Fault(dark=o.LAMP_500),
        "test-no-brake": _NO_BRAKE,
        "brake-missing": _NO_BRAKE,
        "brake-at-start": Fault(under=i.MAGNET_2000, switches=(("direction", "0"), ("direction", "V"))),
        "brake-stuck": _STUCK_BRAKE,
        "brake-once": _ONE_BRAKE,
        "brake-repeated": _MANY_BRAKES,
        "main-switch-trips": _BREAKER,
        "all-dark": Fault(dark=o.ALL_LAMPS),
        "blue-lamp-dark": Fault(dark=_BLUE),
        "category-changes": Fault(data=(8, 90), once=True),
        "lamp-missing-at-magnet": Fault(deaf=True),
        "keys-dead": Fault(dead=i.KEY_WT | i.KEY_FT | i.KEY_BT),
        "fault-operation": Fault(troubles=i.TROUBLE_S4),
        "power-or-core-fault": Fault(troubles=i.TROUBLE_S1),
        "brake-interface-fault": Fault(troubles=i.TROUBLE_S2),
        "odometry-fault": Fault(troubles=i.TROUBLE_S3),
        "core-fault": Fault(troubles=i.TROUBLE_S4),
        "horn-silent": Fault(mute=True),
        "general-warning": Fault(troubles=i.TROUBLE_U2),
        "recorder-nearly-full": Fault(troubles=i.TROUBLE_U1),
        "passing-error": Fault(troubles=i.TROUBLE_U2),
        "recorder-fault": Fault(troubles=i.TROUBLE_U3),
        "substitute-data": Fault(data=(0, 0), once=True),
        "train-data-refused": Fault(no_panel=True),
        "numbers-refused": Fault(no_panel=True),
        "fault-switch-dead": Fault(dead=i.FAULT_SWITCH),
        "over-2000-hz": Fault(under=i.MAGNET_2000),
        "over-1000-hz": Fault(under=i.MAGNET_1000),
        "over-500-hz": Fault(under=i.MAGNET_500),
    },
    "i60m": {
        "not-ready": Fault(stuck=i.PIPE_LOW),
        "yellow-blinks-at-start": _switch(("cock", "closed")),
        "blue-lamp-dark": Fault(dark=_BLUE),
        "brake-at-start": Fault(under=i.MAGNET_2000, switches=_POWER_UP),
        "brake-stuck": _STUCK_BRAKE,
        "brake-repeated": _MANY_BRAKES,
        "brake-once": _ONE_BRAKE,
        "brake-cause-found": Fault(dead=i.KEY_WT),
        "breaker-trips": _BREAKER,
        "blue-lamp-goes-out": Fault(dark=_BLUE),
        "yellow-blinks": Fault(troubles=i.TROUBLE_S1),
        "brake-missing": _NO_BRAKE,
        "over-magnet": Fault(under=i.MAGNET_1000),
    },
    "ebicab500": {
        "power-up-over-magnet": Fault(under=i.MAGNET_1000, switches=_POWER_UP),
        "over-1000-or-500-hz": Fault(under=i.MAGNET_500, switches=_NEW_CAB),
        "over-2000-hz": Fault(under=i.MAGNET_2000),
        "not-ready": Fault(stuck=i.PIPE_LOW, switches=_NEW_CAB),
        "display-failed": Fault(troubles=i.TROUBLE_DISPLAY),
        "train-data-refused": Fault(no_panel=True),
        "substitute-data": _switch(*_NEW_CAB),
        "fault-operation": Fault(troubles=i.TROUBLE_S4),
        "brake-bypassed": _switch(("bypass", "on")),
        "wt-stuck": Fault(stuck=i.KEY_WT),
        "brake-stuck": _STUCK_BRAKE,
        "other-fault": Fault(mute=True),
    },
}


def cases_view(device: str) -> list[Json]:
    """Every case with its remedies. One that comes from what the driver does or leaves undone has no fault."""
    return [
        {
            "id": case.id,
            "code": case.code,
            "title": both(case.title),
            "source": case.source,
            "notes": [both(note) for note in case.notes],
            "reading": both(case.reading),
            "stages": [_stage_view(stage) for stage in case.stages],
            "injectable": case.id in FAULTS[device],
        }
        for case in troubleshooting.cases(device)
    ]


def _stage_view(stage: troubleshooting.Stage) -> Json:
    return {
        "when": both(stage.when),
        "meanwhile": [both(text) for text in stage.meanwhile],
        "steps": [{"text": both(step.text), "details": [both(text) for text in step.details]} for step in stage.steps],
        "question": both(stage.question),
        "consequences": [both(text) for text in stage.consequences],
    }
