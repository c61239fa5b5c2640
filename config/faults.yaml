# A bad network and one fault after another. After each, the swarm finds the optimum of those left.
robots: 7
network: {loss: 0.3, model: burst, delay: 0.01, jitter: 0.005, duplicate: 0.05}
events:
  - {at: 10, do: leave, robot: robot_3}
  - {at: 20, do: join, robot: robot_3}
  - {at: 30, do: set, robot: robot_1, weight: 4}
  - {at: 40, do: scramble, robot: robot_2}
  - {at: 50, do: partition, robots: [robot_1, robot_2, robot_5]}
  - {at: 60, do: heal}
