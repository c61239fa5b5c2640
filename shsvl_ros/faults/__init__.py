"""The faults and events that a scenario injects, between a robot's transport and its agent.

Whatever carries a robot's messages, each one first passes the robot's `FaultInjector`. That drops
it if a partition or the radio range lies between the two robots, and otherwise sends it through a
seeded `Channel`, which may lose, delay or duplicate it. The core knows nothing of this layer.
"""
