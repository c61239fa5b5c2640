"""The watchdogs, which stop a base whose commands have ceased.

A base with no command timeout drives on when the robot's node crashes or hangs, so another process
must send it zero velocity.

- `robot`: one process for each robot. It watches a heartbeat from the robot's node.
- `pipe`: the node's end of that heartbeat, which also starts the process.
- `gazebo`: one node for all the robots in Gazebo. It watches their `cmd_vel` topics.
"""
