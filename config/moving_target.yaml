# Each robot's anchor is its sighting of a moving target, so the swarm follows the mean sighting.
# The left pair sees the target 0.2 m too far north, and the right pair 0.2 m too far south.
robots:
  - {name: left_1, start: [-2, 1], anchor: [0, 0.2]}
  - {name: left_2, start: [-4, 1], anchor: [0, 0.2]}
  - {name: right_1, start: [-2, -1], anchor: [0, -0.2]}
  - {name: right_2, start: [-4, -1], anchor: [0, -0.2]}
network: {loss: 0.3}
events:
  - {at: 10, do: set, robots: [left_1, left_2], anchor: [2, 0.2]}
  - {at: 10, do: set, robots: [right_1, right_2], anchor: [2, -0.2]}
  - {at: 20, do: set, robots: [left_1, left_2], anchor: [4, 1.2]}
  - {at: 20, do: set, robots: [right_1, right_2], anchor: [4, 0.8]}
  - {at: 30, do: set, robots: [left_1, left_2], anchor: [5, 3.2]}
  - {at: 30, do: set, robots: [right_1, right_2], anchor: [5, 2.8]}
