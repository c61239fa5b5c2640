"""The sources of a robot's pose: odometry, a pose topic, AMCL or tf."""
