"""The main loop of a node process, with its clocks and its network addresses.

`loop.run` ticks a `Host`, and sleeps for as long as the tick asks. Time comes from `clocks`: the
computer's monotonic clock, or a simulator's `/clock`. If the computer gains an address that the
middleware cannot adopt (see `addresses`), the loop makes the ROS node again. The host keeps its
state meanwhile.
"""
