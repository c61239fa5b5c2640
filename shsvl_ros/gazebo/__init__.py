"""The files and processes that put a scenario's robots in Gazebo. Nothing here imports ROS.

`world` generates an SDF world from the scenario, with a `model` of each robot and a `window`.
`bridge` generates the list of topics for ros_gz_bridge, and `files` writes both to disk.
`installation` finds which `release` of Gazebo is installed, since releases name their plugins
differently. `processes` returns the command lines that `run.plan` starts.
"""
