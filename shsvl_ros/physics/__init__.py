"""The simulated base, which the virtual-time and the ROS simulators share.

The model is kinematic: a differential drive with command lag, limited acceleration and wheel slip.
Walls stop a base, but other bases do not.
"""
