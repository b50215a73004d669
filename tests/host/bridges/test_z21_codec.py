"""The Z21 codec, against z21aio and the examples in Roco's specification."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from z21aio.messages import XBusMessage
from z21aio.types import DccThrottleSteps, FunctionAction, LocoState, TurnoutPosition, TurnoutState

from pzb.bridges.railway.reports import Locomotive, Named, Power, State, Thing
from pzb.bridges.z21 import protocol
from support.z21 import CODES_OF_28, packet, xbus

ADDRESSES = st.integers(1, 10239)
STEPS = {14: DccThrottleSteps.STEPS_14, 28: DccThrottleSteps.STEPS_28, 126: DccThrottleSteps.STEPS_128}


def theirs(message):
    return packet(0x40, message.to_bytes())


def read(data):
    return protocol.Reader().feed(bytes.fromhex(data) if isinstance(data, str) else data)


@given(ADDRESSES, st.sampled_from(list(STEPS)), st.booleans(), st.integers(0, 28), st.integers(1, 2048))
def test_orders_are_z21aios(address, steps, forward, function, turnout):
    assert protocol.ask_locomotive(address) == theirs(XBusMessage.loco_get_info(address))
    assert protocol.stop_by_step(Locomotive(address, 5, forward, 0, steps)) == theirs(
        XBusMessage.loco_drive(address, STEPS[steps], 0x81 if forward else 0x01)
    )
    assert protocol.function(address, function, False) == theirs(
        XBusMessage.loco_function(address, function, FunctionAction.OFF)
    )
    assert protocol.ask_state(Thing("turnout", turnout)) == theirs(XBusMessage.get_turnout_info(turnout - 1))
    assert theirs(XBusMessage.get_firmware_version()) == protocol.ASK_FIRMWARE


@pytest.mark.parametrize(("steps", "codes"), [(14, range(2, 16)), (28, CODES_OF_28), (126, range(2, 128))])
def test_every_speed_step_has_the_specifications_code(steps, codes):
    for step, code in enumerate([0, *codes]):
        assert protocol.drive(1234, step, True, steps) == theirs(XBusMessage.loco_drive(1234, STEPS[steps], 128 | code))
    assert protocol.function(3, 2, True) == theirs(XBusMessage.loco_function(3, 2, FunctionAction.ON))


@given(st.binary(min_size=8, max_size=9), st.sampled_from([0, 2, 4, 8, 10, 12, 20]))
def test_locomotives_are_read_as_z21aio_reads_them(data, mode):
    data = bytes([*data[:2], mode, *data[3:]])
    (ours,), their = read(xbus(0xEF, *data)), LocoState.from_bytes(data)
    assert (ours.address, ours.forward, STEPS[ours.steps]) == (their.address, not their.reverse, their.stepping)
    assert [bool(ours.functions >> number & 1) for number in range(29)] == their.functions[:29]


@pytest.mark.parametrize(("bits", "red"), [(0, None), (1, True), (2, False), (3, None)])
def test_turnouts_are_read_as_z21aio_reads_them(bits, red):
    their = TurnoutState.from_bytes(bytes([1, 4, bits]))
    assert {TurnoutPosition.P0: True, TurnoutPosition.P1: False}.get(their.position) == red
    assert read(xbus(0x43, 1, 4, bits)) == [State(Thing("turnout", their.address + 1), red)]


@pytest.mark.parametrize(("mode", "codes"), [(0, range(2, 16)), (2, CODES_OF_28), (4, range(2, 128))])
def test_every_speed_step(mode, codes):
    def locomotive(code):
        return read(xbus(0xEF, 0, 3, mode, 0x80 | code, 0, 0, 0, 0))[0]

    assert [(locomotive(code).step, locomotive(code).steps) for code in codes] == [
        (step, len(codes)) for step in range(1, len(codes) + 1)
    ]
    stops = [0, 1, 0x10, 0x11] if mode == 2 else [0, 1]
    assert [(locomotive(code).step, locomotive(code).emergency) for code in stops] == [(0, c & 1) for c in stops]


@pytest.mark.parametrize(
    ("ours", "specified"),
    [
        (protocol.ASK_STATUS, "07004000 212405"),
        (protocol.STOP_ALL, "06004000 8080"),
        (protocol.LOG_OFF, "04003000"),
        (protocol.ASK_LOCK, "04001800"),
        (protocol.ASK_CAN, "0700c400 0000d0"),
        (protocol.ASK_LOCONET, "0700a400 800000 0700a400 81f803"),
        (protocol.ask_state(Thing("signal", 1)), "09004000 4400040040"),
        (protocol.ask_state(Thing.at_input("rbus", 11, 1)), "05008100 01"),
        (protocol.ask_state(Thing.at_input("rbus", 10, 8)), "05008100 00"),
        (protocol.stop_one(1845), "08004000 92c73560"),
        (protocol.subscribe({"turnout"}), "08005000 01000000"),
        (protocol.subscribe({"rbus", "can", "lissy"}), "08005000 03000808"),
    ],
)
def test_orders_that_z21aio_lacks(ours, specified):
    assert ours == bytes.fromhex(specified)


def test_r_bus_example_of_the_specification():
    closed = [str(state.thing) for state in read("0f008000 01 0100c500000000000000") if state.on]
    assert closed == ["rbus 11.1", "rbus 13.1", "rbus 13.3", "rbus 13.7", "rbus 13.8"]


@pytest.mark.parametrize(
    ("data", "reports"),
    [
        ("07004000 610061  07004000 610160", [Power(False), Power(True)]),
        ("07004000 610263  07004000 610869  07004000 810081", [Power(False)] * 3),
        ("07004000 6182e3", []),
        ("07004000 610160", [Power(True)]),
        ("07004000 610161", []),  # a wrong checksum
        ("07004000 610127", [Power(True)]),  # one that takes in the header, as RailControl's do
        ("07004000 610160  0a004000 44", [Power(True)]),
        ("0000 07004000 610160", []),
        ("0a004000 4400041000 50", [State(Thing("signal", 1), 16)]),
        ("0a004000 44000400ff bf", [State(Thing("signal", 1), None)]),
        ("0800a400 01 1000 01", [State(Thing("loconet", 17), True)]),
        ("0900a400 02 1000 d204  0900a400 02 1000 d204", [Named(Thing("loconet", 17), 1234, True)]),
        ("0a00a400 10 0500 0300 60", [Named(Thing("lissy", 5), 3, True), Named(Thing("lissy", 5), 3, False)]),
        ("0800a400 11 0500 00", [State(Thing("lissy", 5), False)]),
        ("0e00c400 23d1 0200 07 01 0112 0000", [State(Thing.at_input("can", 2, 8), True)]),
        ("0e00c400 23d1 0200 00 12 d2c4 0000", [Named(Thing.at_input("can", 2, 1), 1234, True)]),
    ],
)
def test_reports(data, reports):
    assert read(data) == reports


@given(st.sampled_from([0x18, 0x40, 0x80, 0xA4, 0xC4]), st.binary(max_size=14))
def test_no_message_costs_the_next_one(header, data):
    message = xbus(*data) if header == 0x40 and data else packet(header, data)
    assert read(message + xbus(0x61, 1))[-1] == Power(True)
