"""What both forms share: the interface, the stuck input, and the same results on every runtime."""

import ast
import json
import subprocess
from array import array
from pathlib import Path

import numpy as np
import pytest

from pzb.audio.listening import to_counts
from pzb.bench.decoder import dip_pass, tone_pass
from pzb.targets import unix_port
from pzb_firmware.rules.inputs import MAGNET_500, MAGNET_2000
from pzb_firmware.signals import dip, spectrum, tone
from pzb_firmware.signals.decoder import FAULT_NONE, FAULT_STUCK, Decoder
from support.sounds import MAGNETS, after, carriers, during, generator, noise, times, wave

each_form = pytest.mark.parametrize("is_dip", [False, True])


def test_a_block_may_begin_at_any_sample():
    t = times(0.1)
    samples = to_counts(0.3 * (wave(t, 500) * during(t, 0.01, 0.01) + wave(t, 2000) * during(t, 0.06, 0.01)))
    decoder = Decoder(False)
    began = [decoder.feed(samples, first) for first in range(3, 1500, 32)]
    assert list(filter(None, began)) == [MAGNET_500, MAGNET_2000]


@each_form
@pytest.mark.parametrize("rail", [-1, -0.98, 0.98, 1])
def test_an_input_at_a_rail_is_stuck_after_250_ms_until_it_returns(is_dip, rail):
    good = carriers(times(0.1)) * is_dip
    stuck = rail + noise(times(0.26), 0.003)
    assert after(np.r_[good, stuck[:3800]], is_dip).fault() != FAULT_STUCK
    assert after(np.r_[good, stuck], is_dip).fault() == FAULT_STUCK
    assert after(np.r_[good, stuck, good], is_dip).fault() == FAULT_NONE


@pytest.mark.parametrize("hz", [16.7, 50, 500])
def test_a_signal_from_rail_to_rail_is_not_stuck(hz):
    assert after(wave(times(0.6), hz, square=True)).fault() != FAULT_STUCK


@pytest.mark.parametrize("form", [tone, dip])
def test_a_form_s_copies_of_the_slots_are_those_of_the_spectrum(form):
    public = {name: value for name, value in vars(spectrum).items() if name.isupper() and name[0] != "_"}
    copies = {name: getattr(form, f"_{name}") for name in public if hasattr(form, f"_{name}")}
    assert len(copies) > 12
    assert copies.items() <= public.items()


def ordeal(is_dip):
    """Passes, and the signals that make each sum as large as it can get, from both kinds of start."""
    random = generator()
    t = times(0.07)
    extremes = [wave(t, hz, True, phase) for hz in (250, 750, 3000, 4000, 8000, *MAGNETS) for phase in (0.1, 0.8)]
    extremes += [wave(t, hz, True) * wave(t, flip_hz, True, 0.01) for hz in MAGNETS for flip_hz in (125, 250)]
    extremes += [carriers(t, amplitudes=(a, a, a)) for a in (0.33, 9, 0.03, 0.6)]
    extremes += [np.sign(noise(t, 1)), 0 * t + 1, 0 * t - 1, 0 * t]
    passes = [(dip_pass if is_dip else tone_pass)(random, 0.01, 10).signal for _ in range(6)]
    for start in (carriers(t, amplitudes=(9, 9, 9)), carriers(t, amplitudes=(0.03, 0.03, 0.03))):
        yield to_counts(np.concatenate([start, *extremes, *passes]))
    yield from map(to_counts, passes)


class _CheckEveryResult(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("fits", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        result = ast.BinOp(ast.Name(node.target.id, ast.Load()), node.op, node.value)
        return ast.Assign([node.target], self.visit(result))


def checked(module):
    """The module again, with an assertion that each step of arithmetic fits in 32 bits."""

    def fits(value):
        assert -(2**31) <= value < 2**31
        return value

    tree = _CheckEveryResult().visit(ast.parse(Path(module.__file__).read_text()))
    names = {"fits": fits, "__package__": module.__package__, "__name__": module.__name__}
    exec(compile(ast.fix_missing_locations(tree), module.__file__, "exec"), names)
    return names


@pytest.mark.slow
@each_form
def test_nothing_overflows_32_bits_and_no_slot_turns_negative(is_dip):
    meter, form = checked(spectrum), checked(dip if is_dip else tone)
    for samples in ordeal(is_dip):
        state = array("i", [0] * form["SLOTS"])
        meter["prepare"](state, is_dip)
        form["prepare"](state)
        for first in range(0, len(samples) - 31, 32):
            meter["measure"](state, first, samples)
            form["judge"](state)
            assert 0 <= min(state) <= max(state) < 2**30


TRACE = """
def trace(decoder, samples, lock, unlock):
    digest = reports = 0
    for first in range(0, len(samples) - 31, 32):
        lock()
        began = decoder.feed(samples, first)
        shown = decoder.present() + decoder.fault() + decoder.settled() + decoder.mean()
        shown += decoder.level(1) + decoder.threshold(2) + decoder.background(0)
        unlock()
        reports += began != 0
        for value in [began, shown] + list(decoder.state):
            digest = (digest * 31 + value) % 1000003
    return [digest, reports]
"""


@pytest.mark.slow
@each_form
def test_micropython_gives_the_same_results_without_allocating(is_dip, tmp_path):
    names = {}
    exec(TRACE, names)
    expected = []
    for number, samples in enumerate(ordeal(is_dip)):
        (tmp_path / str(number)).write_bytes(samples.tobytes())
        expected.append(names["trace"](Decoder(is_dip), samples, int, int))
    script = f"""{TRACE}
from array import array
from micropython import heap_lock, heap_unlock
from pzb_firmware.signals.decoder import Decoder
for number in range({len(expected)}):
    with open({str(tmp_path)!r} + "/" + str(number), "rb") as file:
        print(trace(Decoder({is_dip}), array("H", file.read()), heap_lock, heap_unlock))
"""
    output = subprocess.run(unix_port.command(script), capture_output=True, text=True, check=True).stdout
    assert [json.loads(line) for line in output.splitlines()] == expected
    assert sum(reports for _, reports in expected) >= 6
