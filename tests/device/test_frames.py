import binascii
from array import array

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pzb.link.transports import encode
from pzb_firmware.link import frames

fields = st.lists(st.integers(0, 2**30 - 1), min_size=1, max_size=frames.MOST_FIELDS)


def receive(data):
    receiver, found = frames.Receiver(), []
    for byte in data:
        outcome = receiver.take(byte)
        if outcome:
            found.append(receiver.fields[: receiver.count()].tolist() if outcome == frames.FRAME else "Ctrl-C")
    return found


@given(fields)
def test_a_frame_is_hexadecimal_text_with_the_standard_crc(values):
    body = ",".join(f"{value:x}" for value in values).encode()
    assert encode(values) == b"$%s*%x\n" % (body, binascii.crc_hqx(body, 0xFFFF))


@given(fields)
def test_a_board_sends_whole_chunks(values):
    length = frames.encode(array("i", values), len(values), bytearray(frames.MOST_BYTES))
    assert length % frames.CHUNK_BYTES == 0


@given(st.binary(max_size=300) | st.text("$,*0123456789abcdef\n", max_size=300).map(str.encode), fields)
def test_a_frame_is_found_after_any_garbage(garbage, values):
    assert receive(garbage + encode(values))[-1] == values


@given(fields, st.data())
def test_a_changed_byte_never_gives_another_frame(values, data):
    frame = bytearray(encode(values))
    frame[data.draw(st.integers(0, len(frame) - 1))] = data.draw(st.integers(4, 255))
    assert receive(frame) in ([], [values])


@pytest.mark.parametrize("body", [b"1,40000000", b"1,,2", b",".join([b"1"] * 49), b"1,-2"])
def test_a_frame_beyond_the_limits_is_dropped(body):
    assert receive(b"$%s*%x\n" % (body, binascii.crc_hqx(body, 0xFFFF))) == []


def test_capitals_and_crlf_are_taken():
    assert receive(b"$1,FF*%04X\r\n" % binascii.crc_hqx(b"1,FF", 0xFFFF)) == [[1, 255]]


@pytest.mark.parametrize("before", [b"", b"\r", b"\r\n", b"\x02", encode([1, 2, 3])])
def test_ctrl_c_counts_on_a_quiet_line(before):
    assert receive(before + b"\x03")[-1] == "Ctrl-C"


@pytest.mark.parametrize("data", [bytes(range(256)), b"x\r\n\x03", b"$1,2\x03"])
def test_ctrl_c_within_garbage_does_not(data):
    assert receive(data) == []
