"""The files and processes that put a scenario's robots in Gazebo. Nothing here imports ROS."""
