"""One whole robot, with no I/O: its optimizer, its pose, its beacons and its steering.

The ROS node, the simulator and `Peer` are hosts of the same `Robot`. They carry messages, poses and
time, and decide nothing, so what is shown in one holds in the others.
"""
