# Robots whose radios reach 4 m, and who pick their own links. Others may join:
#   shsvl robot config:=field.yaml name:=eve start:=6,3,0 weight:=2
roster: open
robots:
  - {name: ada, start: [0, 0]}
  - {name: bo, start: [3, 1]}
  - {name: cy, start: [6, 0], weight: 2}
  - {name: di, start: [9, -1]}
graph: {topology: auto}
network: {range: 4, loss: 0.2}  # leave this out on real radios
