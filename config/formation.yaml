# Five robots form a wedge, wherever that takes the least driving in all.
robots:
  - {name: tip, start: [3, 4], offset: [1, 0]}
  - {name: left, start: [-1, 5], offset: [0, 1]}
  - {name: right, start: [4, -1], offset: [0, -1]}
  - {name: far_left, start: [-4, 1], offset: [-1, 2]}
  - {name: far_right, start: [0, -4], offset: [-1, -2]}
objective: {type: formation}
network: {loss: 0.3}
