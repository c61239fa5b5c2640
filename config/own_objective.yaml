# Your own cost, from corridor.py beside this file. Loading this scenario runs that code.
robots:
  - {start: [0, 0], args: {heading: 0.0}}
  - {start: [6, 1], args: {heading: 1.57}}
  - {start: [2, 5], args: {heading: 0.8}}
objective:
  type: corridor:Corridor
  args: {sideways: 4}   # for every robot
network: {loss: 0.3}
