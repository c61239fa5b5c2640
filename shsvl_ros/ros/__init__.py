"""The ROS 2 nodes. They carry packets and time to the core, and decide nothing."""
