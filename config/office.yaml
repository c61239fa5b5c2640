# Six robots in an office find the place at which the last of them can arrive soonest.
map: {file: office_map.yaml}
objective: {type: travel, minimize: latest}
robots:
  - {name: ada, start: [1.2, 9.4, 0.0]}
  - {name: bo, start: [7.6, 9.8, 3.1]}
  - {name: cy, start: [14.8, 9.6, -1.6]}
  - {name: di, start: [1.0, 1.0, 1.6]}
  - {name: ed, start: [9.4, 0.9, 3.1], speed: 0.35}
  - {name: flo, start: [15.0, 1.0, 1.6]}
network: {loss: 0.3}
