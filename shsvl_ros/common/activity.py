"""What a robot is doing, in the one word that it tells other programs."""

from enum import Enum


class Activity(str, Enum):
    """The values of the topic `state`, and of `Peer.state`."""

    STARTING = "starting"
    AGREEING = "agreeing"
    DRIVING = "driving"
    WAITING = "waiting"
    PARKED = "parked"
    HELD = "held"
    FAULT = "fault"
