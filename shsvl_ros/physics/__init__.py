"""The simulated base, which the virtual-time and the ROS simulators share."""
