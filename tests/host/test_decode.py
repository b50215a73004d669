"""pzb decode"""

import re
import tracemalloc
from contextlib import nullcontext
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile
from rich.console import Console

from pzb import targets
from pzb.audio import background, live
from pzb.audio.plot import LevelPlot
from pzb.language import Language
from pzb.units.status import Levels
from support.sounds import carriers, during, steps, times, wave

EVENTS = [(0.1, 1000), (0.3011, 500), (0.5, 2000)]


def tones(rate_hz=16000, duration_s=0.6):
    t = times(duration_s, rate_hz)
    return sum(0.3 * wave(t, hz) * during(t, start_s, 0.008) for start_s, hz in EVENTS)


def write(folder, signal, rate_hz=16000, name="in.wav", **options):
    soundfile.write(folder / name, signal, rate_hz, **options)
    return folder / name


def assert_found(outcome, expected=EVENTS):
    header, *lines = outcome.out.splitlines()
    rows = [line.split(",") for line in lines]
    assert (outcome.status, header) == (0, "time_s,hz")
    assert [int(hz) for _, hz in rows] == [hz for _, hz in expected]
    assert [float(time_s) for time_s, _ in rows] == pytest.approx([t for t, _ in expected], abs=0.001)


@pytest.mark.parametrize("rate_hz", [8000, 11025, 16000, 44100, 96000, 1_000_000])
@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW"])
def test_any_rate_and_depth(pzb, tmp_path, rate_hz, subtype):
    outcome = pzb("decode", write(tmp_path, tones(rate_hz), rate_hz, subtype=subtype))
    assert_found(outcome)
    assert outcome.err == ""


@pytest.mark.parametrize("form", ["WAVEX", "RF64", "FLAC", "AIFF", "OGG"])
def test_other_containers_whatever_the_name(pzb, tmp_path, form):
    assert_found(pzb("decode", write(tmp_path, tones(48000), 48000, "Fahrt [1] ä.WAV", format=form)))


def test_the_dip_form(pzb, tmp_path):
    t = times(0.6, 44100)
    signal = carriers(t, {hz: 1 - 0.6 * during(t, start_s, 0.02) for start_s, hz in EVENTS})
    outcome = pzb("decode", write(tmp_path, signal, 44100), "--input", "dip")
    assert_found(outcome)
    assert outcome.err == ""


def test_lines_are_in_the_order_of_the_starts(pzb, tmp_path):
    t = times(0.2)
    signal = 0.3 * (wave(t, 500) * during(t, 0.0988, 0.05) + wave(t, 2000) * during(t, 0.1, 0.05))
    assert_found(pzb("decode", write(tmp_path, signal)), [(0.0988, 500), (0.1, 2000)])


def test_channels(pzb, tmp_path):
    path = write(tmp_path, np.c_[0 * tones(), tones()])
    left = pzb("decode", path)
    assert_found(left, [])
    assert "--channel right" in left.err
    for channel in ("right", "2", "MIX"):
        assert_found(pzb("decode", path, "--channel", channel))
    assert "channels 1 to 2" in pzb("decode", path, "--channel", "3").err
    assert "Did you mean 'right'" in pzb("decode", path, "--channel", "rigth").err


def wheel(time_s, hz):
    """As `pzb wav` makes them: a swing up and a swing down, each of 2.5 ms at most."""
    half_s = min(0.5 / hz, 0.0025)
    return 0.9 * (during(time_s % (1 / hz), 0, half_s) - during(time_s % (1 / hz), half_s, half_s))


@pytest.mark.parametrize("wheel_hz", [20, 167, 333, 500])
def test_swapped_channels_are_put_right_unless_one_is_named(pzb, tmp_path, wheel_hz):
    pulses = wheel(times(0.6, 48000), wheel_hz)
    path = write(tmp_path, np.c_[pulses, tones(48000)], 48000)
    outcome = pzb("decode", path)
    assert_found(outcome)
    assert "swapped, so this is decoded as with --channel right" in outcome.err
    assert "Name the magnets' own with --channel" in pzb("decode", path, "--channel", "left").err
    outcome = pzb("decode", write(tmp_path, np.c_[tones(48000), pulses], 48000))
    assert_found(outcome)
    assert outcome.err == ""


def test_a_wheel_is_not_taken_for_the_magnets_of_a_line_that_has_none(pzb, tmp_path):
    t = times(0.6, 48000)
    assert_found(pzb("decode", write(tmp_path, np.c_[0.1 * wave(t, 50), wheel(t, 500)], 48000)), [])


def test_wheel_pulses_in_a_mono_file_are_named(pzb, tmp_path):
    mixed = (wheel(times(0.6, 48000), 333) + tones(48000)) / 2
    assert "pulses such as the wheel's are mixed in" in pzb("decode", write(tmp_path, mixed, 48000)).err


def test_a_level_that_is_too_low_is_named(pzb, tmp_path):
    t = times(0.5)
    outcome = pzb("decode", write(tmp_path, 0.02 * wave(t, 1000) * during(t, 0.2, 0.02) + 0.01 * wave(t, 50)))
    assert_found(outcome, [])
    assert re.search(r"too low. The strongest tone, 1000 Hz at 0.2\d s, has 2.0%", outcome.err)
    assert "silent" in pzb("decode", write(tmp_path, 0 * t)).err


def test_noise_and_an_influence_that_lasts_are_noted(pzb, tmp_path):
    t = times(0.8)
    assert "too noisy to judge" in pzb("decode", write(tmp_path, 0.3 * wave(t, 750))).err
    outcome = pzb("decode", write(tmp_path, 0.08 * wave(t, 2000)))
    assert_found(outcome, [(0, 2000)])
    assert "The 2000 Hz influence lasts 0.8 s" in outcome.err


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "FLOAT"])
@pytest.mark.parametrize("claimed_bytes", [0, 1600])
def test_samples_beyond_the_header_s_length_are_decoded(pzb, tmp_path, subtype, claimed_bytes):
    path = write(tmp_path, tones(), subtype=subtype)
    content = bytearray(path.read_bytes())
    at = content.index(b"data") + 4
    content[4:8], content[at : at + 4] = ((claimed_bytes + more).to_bytes(4, "little") for more in (at - 4, 0))
    path.write_bytes(content)
    outcome = pzb("decode", path)
    assert_found(outcome)
    assert "understates the length, as when a recorder is cut off. All 0.600 s" in outcome.err


@pytest.mark.parametrize("tag", [b"LIST\xc8\0\0\0", b"cue \xc8\0\0\0", b"ID3\4\0\0\0\0", b"TAGTitle"])
def test_tags_behind_the_samples_are_not_sound(pzb, tmp_path, tag):
    path = write(tmp_path, tones())
    path.write_bytes(path.read_bytes() + tag + b"x" * 200)
    assert pzb("decode", path).err == ""


@pytest.mark.parametrize(("start", "name"), [(b"\0\0\0\x1cftypM4A ", "M4A"), (b"\x1a\x45\xdf\xa3", "WebM")])
def test_a_phone_s_or_a_browser_s_recording_is_named_whatever_it_is_called(pzb, tmp_path, start, name):
    (tmp_path / "memo.wav").write_bytes(start + bytes(100))
    outcome = pzb("decode", tmp_path / "memo.wav")
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(rf'this is {name}.*ffmpeg -i ".*memo.wav" ".*memo-converted.wav"', outcome.err, re.DOTALL)


def test_faults_go_to_standard_error(pzb, tmp_path):
    outcome = pzb("decode", write(tmp_path, np.ones(8000)))
    assert_found(outcome, [])
    assert "0.250 s: The input is stuck" in outcome.err
    assert "carriers are missing" in pzb("decode", write(tmp_path, tones()), "--input", "dip").err


def test_a_truncated_file_is_decoded_as_far_as_it_goes(pzb, tmp_path):
    path = write(tmp_path, tones())
    path.write_bytes(path.read_bytes()[: 44 + 2 * 6400 + 1])
    outcome = pzb("decode", path)
    assert_found(outcome, EVENTS[:2])
    assert "cut short. Its first 0.400 s" in outcome.err


def test_a_file_that_was_written_to_a_pipe_is_whole(pzb, tmp_path):
    path = write(tmp_path, tones())
    content = path.read_bytes()
    path.write_bytes(b"RIFF\xff\xff\xff\xff" + content[8:40] + b"\xff\xff\xff\xff" + content[44:])
    outcome = pzb("decode", path)
    assert_found(outcome)
    assert outcome.err == ""


def test_floats_that_are_no_numbers_spoil_nothing_else(pzb, tmp_path):
    signal = tones(48000)
    signal[[100, 200, 300, 400]] = np.nan, np.nan, np.inf, -1e30
    outcome = pzb("decode", write(tmp_path, signal, 48000, subtype="FLOAT"))
    assert_found(outcome)
    assert "2 samples are not numbers" in outcome.err


def test_a_rate_too_low_for_2000_hz_is_pointed_out(pzb, tmp_path):
    assert "cannot hold 2000 Hz" in pzb("decode", write(tmp_path, tones(4000), 4000)).err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["missing.wav"], "no such file"),
        (["."], "is a folder"),
        (["empty.wav"], "is empty"),
        (["text.wav"], "not a sound file"),
        (["text.raw"], "not a sound file"),
        (["header.wav"], "holds no samples"),
        (["slow.wav"], "rate of 10 Hz"),
        (["in.wav", "--channel", "right"], "is mono"),
        (["in.wav", "--plot", "in.wav"], "must end in .png, .svg, .pdf"),
        (["in.wav", "--seconds", "1"], "goes with --port"),
        (["in.wav", "--port", "sim"], "either a recording"),
        (["--port", "sim", "--input", "dip"], "go with a recording"),
        ([], "either a recording"),
    ],
)
def test_bad_input_is_refused_before_any_output(pzb, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, tones())
    write(tmp_path, np.zeros(0), name="header.wav")
    write(tmp_path, tones(), 10, name="slow.wav")
    for name, text in (("empty.wav", ""), ("text.wav", "time_s,hz\n" * 20), ("text.raw", "raw")):
        (tmp_path / name).write_text(text)
    outcome = pzb("decode", *arguments)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("suffix", "mark"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_plots(pzb, tmp_path, suffix, mark):
    plot = tmp_path / "new" / f"levels.{suffix}"
    assert_found(pzb("decode", write(tmp_path, tones(), name="$^$ <b>.wav"), "--plot", plot))
    assert plot.read_bytes().startswith(mark)


def test_a_long_plot_keeps_a_short_peak_in_few_columns(tmp_path):
    plot = LevelPlot(tmp_path / "levels.png")
    for _, _, decoder in steps(tones(duration_s=20)):
        plot.add(decoder)
    outline = plot.figure("", Language.EN).axes[1].collections[0].get_paths()[0].vertices
    peak_s, peak_percent = outline[outline[:, 1].argmax()]
    assert (peak_s, peak_percent) == (pytest.approx(0.1, abs=0.02), pytest.approx(30, abs=1))
    assert outline[:, 0].max() == pytest.approx(20)
    assert len(outline) < 10_000


def test_memory_does_not_grow_with_the_length(pzb, tmp_path):
    peaks = []
    for duration_s in (0.6, 0.75, 2):  # the first run imports
        path = write(tmp_path, tones(96000, duration_s), 96000)
        tracemalloc.start()
        assert_found(pzb("decode", path))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 20_000  # 1.25 s more are 40 KB even as the ADC's counts


def test_live_levels(pzb, monkeypatch):
    quiet = Levels((0, 41, 0), (82, 82, 82), 2048, 0, 0, 0, 0, 0, 0, 0)
    answers = iter([quiet._replace(influences=1), quiet._replace(levels=(0, 1024, 0), influences=2)])
    last = quiet._replace(levels=(0, 512, 0), present=2, mean=4095, fault=1)
    board = SimpleNamespace(levels=lambda: next(answers, last))
    monkeypatch.setattr(targets, "connect", lambda port: nullcontext(board))
    outcome = pzb("decode", "--port", "usb", "--seconds", "0.5")
    rows = [line.split() for line in outcome.out.splitlines()]
    assert outcome.status == 0
    assert rows[1][-5:] == ["0.0", "4.0", "0.0", "0.0", "0"]
    assert rows[2][-6:] == ["25.0", "4.0", "2.0", "50.0", "1", "magnet"]
    assert "3.30 V, but it should be 1.65 V" in outcome.out
    assert "stuck at a rail" in outcome.out


def test_the_live_view_keeps_the_background_of_a_motor_but_not_of_a_magnet(capsys):
    off = Levels((0, 0, 0), (80, 80, 80), 2048, 0, 0, 0, 0, 0, 0, 0, (10, 4, 0))
    running, near = off._replace(backgrounds=(82, 20, 0)), off._replace(backgrounds=(10, 4, 100))
    meter = live.Meter(Language.EN)
    for levels in [off] * 20 + [running] * 20 + [off] * 20 + [near] * 5 + [near._replace(present=4)] + [off] * 20:
        shown = meter.show(levels)
    Console(width=200).print(shown)
    *_, low, _, high, advice = capsys.readouterr().out.splitlines()
    assert low.split() == ["500", "Hz", "0.5", "12x", "0.5", "12x", "4.0", "1.5x"]
    assert high.split()[-2:] == ["0.0", "99x"]
    assert advice.startswith("The motor disturbs 500 Hz.")


def test_older_firmware_has_its_background_worked_out_from_its_levels():
    tone = Levels((0, 0, 0), (80, 80, 80), 2048, 0, 0, 0, 0, 0, 0, 0)
    channels = background.judge([tone._replace(levels=(level, 0, 0)) for level in (42, 82)])
    assert [channel.met for channel in channels] == [False, True, True]
    assert channels[0].margin == pytest.approx(2, rel=0.02)
    dip = tone._replace(thresholds=(330, 330, 330))
    channels = background.judge([dip._replace(levels=(480, level, 480)) for level in (440, 520)])
    assert [round(channel.margin) for channel in channels] == [99, 2, 99]


def test_live_levels_need_a_board(pzb):
    outcome = pzb("decode", "--port", "sim", "--seconds", "0")
    assert outcome.status == 3
    assert "needs a board" in outcome.err
