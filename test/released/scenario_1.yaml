# Written for the first release, with every section that it had. Do not edit.
version: 1
robots:
  - {name: ada, start: [0, 0, 0.5], weight: 2}
  - {name: bo, start: [6, 0], anchor: [8, 0]}
  - {name: cy, start: [0, 4]}
graph: {topology: custom, hears: {ada: [bo, cy], bo: [ada, cy], cy: [ada, bo]}, weight: 0.3}
objective: {type: rendezvous, reanchor: false}
algorithm: {rate: 10, design_loss: 0.3, forget: 20, weight_range: [1, 3]}
network: {loss: 0.2, model: burst, burst: 2, delay: 0.01, jitter: 0.005, duplicate: 0.1}
drive:
  enabled: true
  radius: 0.2
  clearance: 0.1
  max_speed: 0.4
  max_turn: 1.5
  max_acceleration: 0.5
  pose_frame: odom
  stamped: true
  steer: true
  goal_frame: floor
  goal_step: 0.05
  odom_timeout: 0.4
  roll_call: 5
  beacon_rate: 60
  odom_topic: base/odom
  cmd_vel_topic: base/cmd_vel
  goal_topic: goal
events:
  - {at: 1, do: set, robot: cy, weight: 3}
seed: 5
