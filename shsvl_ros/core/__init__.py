"""The algorithm and the protocol: no ROS, no clocks, no files, numpy alone."""
