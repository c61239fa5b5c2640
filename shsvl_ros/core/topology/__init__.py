"""Whom a robot listens to, and how it learns which links the other robots use.

To balance its weights, a robot needs the whole graph of its team. Every packet therefore carries
part of its sender's view of that graph. Whatever they held before, the views end up true for every
robot upstream of their owner, and so they end up equal within a team.

The agent sees only the interface `Topology`, which has two implementations:

- `FixedTopology` listens to the in-neighbours that the scenario gives. Its view travels as one bit
  for each edge.
- `PickedTopology` works like a link-state routing protocol. Hellos fill a `neighbor_table`,
  `link_selection` picks links from that table, and the view is a `link_state_database`.
"""
