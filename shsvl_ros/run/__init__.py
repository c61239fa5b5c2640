"""Turns `NAME:=VALUE` arguments into running processes.

`arguments` parses them. `plan` checks all input, and lists the processes with their environment,
for which `discovery` and `profiles` supply the DDS settings. Either `launching` (under `ros2
launch`) or `supervisor` (under `shsvl swarm`) then runs that plan. `stopping` and `process_tree`
see that every process ends cleanly.
"""
