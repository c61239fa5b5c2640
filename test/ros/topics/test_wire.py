import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

pytest.importorskip("rclpy")
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import Float64MultiArray, MultiArrayDimension, UInt8MultiArray

from shsvl_ros.ros.topics import wire
from shsvl_ros.scenario import load
from shsvl_ros.sim.swarm import VirtualSwarm


@given(
    st.lists(st.floats(allow_nan=False, width=32), max_size=40), st.integers(0, 99), st.booleans()
)
def test_our_bytes_and_the_middlewares_mean_the_same(data, offset, labelled):
    message = Float64MultiArray(data=data)
    message.layout.data_offset = offset
    assert deserialize_message(wire.serialize(data, offset), Float64MultiArray) == message
    if labelled:
        message.layout.dim = [MultiArrayDimension(label="y", size=len(data))]
    assert wire.deserialize(serialize_message(message)) == (tuple(data), offset)


@given(st.binary(max_size=300), st.booleans())
def test_an_array_of_bytes_means_the_same_to_us_and_to_the_middleware(data, labelled):
    message = UInt8MultiArray(data=list(data))
    assert deserialize_message(wire.serialize_bytes(data), UInt8MultiArray) == message
    if labelled:
        message.layout.dim = [MultiArrayDimension(label="beacon", size=len(data))]
    assert wire.deserialize_bytes(serialize_message(message)) == data


def test_a_big_endian_sender_is_understood():
    assert wire.deserialize_bytes(struct.pack(">4xIII2s", 0, 0, 2, b"hi")) == b"hi"
    assert wire.deserialize(struct.pack(">4xIII4xd", 0, 1, 1, 2.5)) == ((2.5,), 1)


@given(
    st.sampled_from([b"", b"\0\1\0\0", b"\0\0\0\0", b"\0\1\0\0\0\0\0\0"]), st.binary(max_size=60)
)
def test_any_bytes_give_no_more_data_than_they_hold(start, rest):
    assert 8 * len(wire.deserialize(start + rest).data) <= len(start + rest)
    assert wire.deserialize_bytes(start + rest) in start + rest


@pytest.mark.parametrize("robots", [7, 40])
def test_a_quiet_round_is_at_most_128_bytes(robots):
    swarm = VirtualSwarm(load(robots=robots))
    swarm.run(4)
    message = swarm.robots[0].tick(swarm.robots[0].due).packet
    assert len(wire.serialize(*message)) <= 128
