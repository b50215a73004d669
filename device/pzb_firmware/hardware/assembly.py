"""The pieces that are not Python: the sleep, the PIO program, and reading registers without allocating."""

import micropython
import rp2

from ..compat import const

FILTER_CYCLES = const(32)

_SIO_GPIO_IN = const(0xD0000004)


@micropython.viper
def low_pins(mask: int) -> int:
    return (ptr32(uint(_SIO_GPIO_IN))[0] & mask) ^ mask


@micropython.viper
def take_flag(address: int, flag: int) -> int:
    """Whether a write-to-clear flag was set in a register."""
    register = ptr32(address)
    if register[0] & flag:
        register[0] = register[0]
        return 1
    return 0


# fmt: off
@micropython.asm_thumb
def sleep_until(r0):  # type: ignore[no-untyped-def]
    """Sleep until ticks_us reaches r0, and return by how much it is past."""
    mov(r1, 0x40)       # r1 = TIMERAWL, 0x40054028
    lsl(r1, r1, 8)
    add(r1, 0x05)
    lsl(r1, r1, 8)
    add(r1, 0x40)
    lsl(r1, r1, 8)
    label(CHECK)
    ldr(r2, [r1, 0x28])
    sub(r2, r2, r0)
    lsl(r2, r2, 2)      # compare in the 30 bits of ticks_us
    bpl(DUE)
    data(2, 0xBF20)     # wfe: unlike wfi, it also returns for an interrupt that came just before it
    b(CHECK)
    label(DUE)
    lsr(r0, r2, 2)


@rp2.asm_pio()
def count_pulses():  # type: ignore[no-untyped-def]
    mov(x, invert(null))
    wrap_target()
    label("low")
    wait(0, pin, 0)         [FILTER_CYCLES - 1]
    jmp(pin, "low")         # a level that does not last is a glitch
    label("high")
    wait(1, pin, 0)         [FILTER_CYCLES - 1]
    jmp(pin, "count")
    jmp("high")
    label("count")
    jmp(x_dec, "report")    # x can only count down
    label("report")
    mov(isr, invert(x))
    push(noblock)
    wrap()
# fmt: on
