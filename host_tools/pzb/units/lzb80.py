"""The LZB 80."""

from pzb.language import Message
from pzb.units.description import Description, Fault
from pzb_firmware.rules import categories, inputs, outputs
from pzb_firmware.rules.lzb import data as lzb_data
from pzb_firmware.rules.lzb import faults as lzb_faults
from pzb_firmware.rules.lzb import guidance as lzb_guidance
from pzb_firmware.rules.lzb import prompts as lzb_prompts
from pzb_firmware.rules.units import i60r, lzb80

# The unit itself plays the rows of its fault table, so that a remedy works alike in a vector and in the cab.
_ROWS = {
    name: 1 << bit
    for bit, name in enumerate(inputs.TROUBLE_NAMES)
    if lzb_faults.BRAKE_ALL_DARK <= 1 << bit < lzb_faults.LASTING
}

UNIT = Description(
    title="LZB 80",
    lamps=tuple(name for bit, name in enumerate(outputs.LAMP_NAMES) if lzb80.LAMPS >> bit & 1),
    wt_window_ms=i60r.WT_WINDOW_MS,
    fault_table="lzb",
    spelling=r"\blzb(?:[ -]?80)?\b",
    lzb=True,
    category_for=lambda bra, brh: categories.category_for(lzb_data.as_for_pzb(bra), brh),
    sentences={
        "lzb-speed": Message(
            "Vsoll was {vsoll} km/h and the LZB brakes from {margin} km/h above it, but the train ran at {speed} km/h; "
            "the driver should have followed the Vsoll pointer, and braked at the latest when G blinked."
        ),
        "lzb-overrun": Message(
            "The LZB showed a stop, but the train passed it at {speed} km/h; the driver should have stopped before "
            "it and, with a written order, pressed BT there."
        ),
        "lzb-end": Message(
            "ENDE blinked for {ft_s} s, but the train went on at {speed} km/h without FT; the driver should have "
            "pressed FT to confirm that the signals apply again."
        ),
        "lzb-failure": Message(
            "The transmission failed and Ü blinked for {ft_s} s, but the train went on at {speed} km/h without FT; "
            "the driver should have pressed FT and braked along Vsoll."
        ),
        "lzb-no-order": Message(
            "Befehl 40 blinked, but the train ran {without_order_m} m, at the end with {speed} km/h; the driver "
            "should have obtained a written order and pressed BT first."
        ),
        "lzb-reversed": Message(
            "The direction switch went to R under guidance at {speed} km/h, so the LZB lost the train's place; the "
            "driver should have stopped first."
        ),
        "lzb-dark": Message(
            "The LZB failed at {speed} km/h and went dark; the driver did nothing wrong, and "
            "`pzb troubleshoot lzb brake-all-dark` gives the remedy."
        ),
    },
    figures={
        "margin": lzb_guidance.BRAKE_ABOVE_CKMH // 100,
        "ft_s": lzb_prompts.FT_WINDOW_MS // 1000,
        "without_order_m": lzb_prompts.WITHOUT_ORDER_MM // 1000,
    },
    faults={
        name: Fault(troubles=bit, switches=(("main", "off"),) if bit == lzb_faults.MAIN_SWITCH_TRIPS else ())
        for name, bit in _ROWS.items()
    },
)
