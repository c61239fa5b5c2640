"""SH-SVL: the paper's algorithm, and what a robot must add in order to run it for ever.

The robots minimize the sum of their costs f_i. Each keeps two integrators, w1 and w2, broadcasts a
mix y of them, and steers its estimate x by its own gradient and by how its y differs from those of
its in-neighbours. On a balanced graph, the only fixed point has every x at the optimum. No state
needs a particular initial value, so a swarm recovers from any disturbance: it is self-healing.

Read the modules in this order:

- `update` has the equations of Algorithms 1 and 2, in the paper's symbols.
- `optimizer` holds one robot's state, with an edge memory r_ij for each in-neighbour.
- `convergence` estimates the error that is left. The paper has no need of that.
- `transfer` changes the graph without moving the estimates. The paper's graph is fixed.
"""
