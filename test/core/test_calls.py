"""The register of calls, on a network that loses, delays, repeats and reorders at will."""

from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from shsvl_ros.core.calls import CallRegister
from shsvl_ros.core.wire import call
from shsvl_ros.core.wire.call import CLOCK_MODULUS, Call, CallReport

SIZE = 4
robots = st.integers(0, SIZE - 1)
sessions = st.lists(st.integers(0, 2**32 - 1), min_size=40, max_size=40, unique=True)


class Network:
    """Each robot's clock starts at 0 with its process."""

    def __init__(self, sessions):
        self.now, self.sent, self._sessions = 0.0, [], iter(sessions)
        self.registers, self._born = [None] * SIZE, [0.0] * SIZE
        for robot in range(SIZE):
            self.restart(robot)

    def restart(self, robot):
        self.registers[robot], self._born[robot] = CallRegister(next(self._sessions)), self.now

    def time_of(self, robot):
        return self.now - self._born[robot]

    def make(self, robot, meet):
        self.registers[robot].make(self.time_of(robot), meet)
        return self.registers[robot].call

    def play(self, robot, number):
        self.registers[robot].play(self.time_of(robot), number % 2 == 1, number)

    def send(self, sender, hearer):
        if report := self.registers[sender].report(self.time_of(sender)):
            self.sent.append(call.decode(call.encode(report)))
            self.deliver(hearer, self.sent[-1])

    def deliver(self, hearer, report):
        self.registers[hearer].hear(self.time_of(hearer), report)

    def settle(self):
        """Gossip round a one-way ring, and return the calls that the robots then hold."""
        for _ in range(4 * SIZE):
            for robot in range(SIZE):
                self.send(robot, (robot - 1) % SIZE)
        return {register.call for register in self.registers}


steps = st.lists(
    st.tuples(st.sampled_from(["call", "send", "send", "echo", "restart"]), robots, robots),
    max_size=30,
)


@settings(max_examples=300)
@given(sessions, steps)
def test_invariant_10_the_latest_call_that_any_robot_holds_wins_everywhere(sessions, steps):
    """Steps are a second apart, and a packet that comes again may be from any earlier one."""
    network, made = Network(sessions), [None]
    for action, one, other in steps:
        network.now += 1.0
        before = network.registers[one].call
        if action == "call":
            made.append(network.make(one, other % 2 == 0))
        elif action == "restart":
            network.restart(one)
            continue
        elif action == "send":
            network.send(other, one)
        elif own := network.registers[one].report(network.time_of(one)):
            for report in network.sent[other::SIZE]:
                if report.timebase <= own.timebase:  # Otherwise its delay would count as youth.
                    network.deliver(one, report)
        assert made.index(network.registers[one].call) >= made.index(before)
    latest = max((register.call for register in network.registers), key=made.index)
    assert network.settle() == {latest}


@given(sessions, st.lists(st.tuples(robots, st.booleans()), min_size=2, max_size=6), steps)
def test_calls_at_one_moment_end_in_one_of_them_in_whatever_order_they_spread(
    sessions, calls, steps
):
    network = Network(sessions)
    made = {network.make(robot, meet) for robot, meet in calls}
    for _, one, other in steps:
        network.now += 0.3
        network.send(one, other)
        for late in network.sent[one : one + 1]:
            network.deliver(other, late)
    (outcome,) = network.settle()
    assert outcome in made


@given(sessions)
def test_a_call_beats_one_that_its_robot_has_heard_however_soon_it_follows(sessions):
    network = Network(sessions)
    for robot in (0, 2, 1, 1, 3):
        latest = network.make(robot, robot % 2 == 0)
        assert network.settle() == {latest}


def number_below(bound):
    return st.sampled_from([0, bound // 2, bound - 1]) | st.integers(0, bound - 1)


lies = st.builds(
    CallReport,
    st.builds(Call, number_below(2**32), st.booleans()),
    *map(number_below, (CLOCK_MODULUS, CLOCK_MODULUS, 2**32, 2**31)),
)


@settings(max_examples=200)
@given(sessions, st.lists(st.tuples(robots, lies), max_size=2), robots)
def test_invariant_11_no_lie_is_the_last_word(sessions, lies, caller):
    network = Network(sessions)
    for hearer, lie in lies:
        network.deliver(hearer, lie)
    assert len(network.settle()) == 1
    network.now += 1.0
    latest = network.make(caller, True)
    assert network.settle() == {latest}


def test_a_scenario_s_call_is_one_call_although_every_robot_makes_it():
    network = Network(range(40))
    for robot in range(SIZE):
        network.now += 3.0
        network.play(robot, 0)
        assert network.settle() == {Call(0, False)}


def test_a_restarted_robot_that_plays_the_scenario_again_undoes_nothing():
    for order in permutations(range(SIZE + 1)):  # Its new timebase wins in some, and loses in some.
        network = Network(order)
        for robot in range(SIZE):
            network.play(robot, 0)
            network.play(robot, 1)
        network.now += 10.0
        latest = network.make(1, False)
        network.settle()
        network.now += 10.0
        network.restart(0)
        for number in (0, 1):
            network.play(0, number)
            assert network.settle() == {latest}
        network.now += 1.0
        network.play(0, 2)
        assert network.settle() == {Call(2, False)}


def test_a_slow_clock_keeps_up_so_its_later_call_wins_across_a_cut():
    fast, slow = CallRegister(2), CallRegister(1)
    fast.make(0.0, False)
    for now in (0.0, 1000.0):
        slow.hear(0.98 * now, fast.report(now))
    fast.make(1001.0, False)
    slow.make(0.98 * 1005, True)
    fast.hear(1010.0, slow.report(0.98 * 1010))
    assert fast.call == slow.call
    assert slow.call.meet


def test_a_robot_that_has_heard_of_a_scenario_s_call_does_not_make_it_again():
    network = Network(range(40))
    network.play(0, 0)
    latest = network.make(0, True)
    network.send(0, 1)
    network.play(1, 0)
    assert network.registers[1].call == latest
