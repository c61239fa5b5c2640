import contextlib
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.agents import PARAMETERS, config_for, packet

from shsvl_ros.core.graph.named_graphs import complete, ring
from shsvl_ros.core.wire.call import Call, CallReport
from shsvl_ros.core.wire.packet import Message, Rejected

CODEC = config_for().codec
GOOD = CODEC.encode(packet(17, y=(1.5, -2.5), origin=4097, pages=(2**52 - 1,)))


def altered(index, value, message=GOOD):
    data = list(message.data)
    data[index] = value
    return Message(data, message.header_length)


def test_the_layout_is_the_documented_one():
    assert GOOD.data == [1, CODEC.fingerprint, 17, 4097, 0, 50_000, 0, 2**52 - 1, 1.5, -2.5]
    assert GOOD.header_length == 8
    assert CODEC.encode(CODEC.decode(GOOD)) == GOOD


@pytest.mark.parametrize(
    ("message", "reason"),
    [
        (Message([], 0), "wrong length"),
        (Message(GOOD.data[:-1], 8), "wrong length"),
        (Message([*GOOD.data, 0.0], 8), "wrong length"),
        (Message(GOOD.data, 2**32 - 1), "wrong length"),
        (altered(0, 2.0), "other version"),
        (altered(0, math.nan), "not finite"),
        (altered(1, 5.0), "other parameters"),
        (altered(2, -1.0), "absurd round"),
        (altered(2, 17.5), "absurd round"),
        (altered(2, 1e15), "absurd round"),
        (altered(3, 1e9), "bad header"),
        (altered(4, 1e300), "bad header"),
        (altered(5, 0.0), "bad header"),
        (altered(6, 1.0), "bad header"),
        (altered(7, 2.0**52), "bad header"),
        (altered(-1, math.nan), "not finite"),
        (altered(-1, -math.inf), "not finite"),
        (altered(-1, 1e300), "huge"),
    ],
)
def test_a_bad_message_is_named(message, reason):
    with pytest.raises(Rejected, match=reason):
        CODEC.decode(message)


@pytest.mark.parametrize(
    "other",
    [
        config_for(parameters=replace(PARAMETERS, zeta=0.4820001)),
        config_for(graph=ring(7)),
        config_for(dimension=3),
        replace(config_for(), lipschitz=4.01),
    ],
)
def test_whatever_moves_the_optimum_changes_the_fingerprint(other):
    assert other.codec.fingerprint != CODEC.fingerprint


@settings(max_examples=400)
@given(
    st.one_of(
        st.builds(Message, st.lists(st.floats(), max_size=12), st.integers(0, 14)),
        st.builds(
            altered, st.integers(0, 9), st.one_of(st.floats(), st.integers(-9, 9).map(float))
        ),
    )
)
def test_garbage_is_rejected_or_safe(message):
    with contextlib.suppress(Rejected):
        decoded = CODEC.decode(message)
        assert np.isfinite(decoded.y).all()
        assert CODEC.encode(decoded) == message


def test_the_pages_of_a_large_view_do_not_make_a_packet_huge():
    codec = config_for(complete(300)).codec
    sent = packet(1, pages=(2**52 - 1,) * codec.page_count)
    assert sum(sent.pages) > 1e18
    assert codec.decode(codec.encode(sent)).pages == sent.pages


REPORT = CallReport(Call(2**31 + 7, True), stamp=1500, clock=2500, timebase=99, scripted=2)
CALLED = CODEC.encode(CODEC.decode(GOOD)._replace(report=REPORT))


def test_a_call_raises_the_version_by_two_and_ends_the_header():
    assert CALLED.data == [3, *GOOD.data[1:8], 2**31 + 7, 1, 1500, 2500, 99, 2, 1.5, -2.5]
    assert CALLED.header_length == 14
    assert CODEC.decode(CALLED).report == REPORT


@pytest.mark.parametrize("index", range(8, 14))
@pytest.mark.parametrize("value", [-1.0, 0.5, 2.0**48, 1e300, math.nan, math.inf])
def test_a_call_with_a_field_out_of_range_is_rejected(index, value):
    with pytest.raises(Rejected, match=r"bad header|not finite"):
        CODEC.decode(altered(index, value, CALLED))


@settings(max_examples=300)
@given(
    st.integers(0, 15), st.floats() | st.integers(-9, 9).map(float), st.integers(0, 16), st.data()
)
def test_a_mangled_call_is_rejected_or_safe(index, value, length, data):
    whole = altered(index, value, CALLED).data
    message = data.draw(st.sampled_from([Message(whole, 14), Message(whole[:length], length - 2)]))
    with contextlib.suppress(Rejected):
        assert CODEC.encode(CODEC.decode(message)) == message
