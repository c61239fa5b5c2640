"""Directed graphs of who hears whom, and the edge weights that SH-SVL needs on them.

The algorithm is exact only on a graph that is strongly connected and balanced, which means that
each robot gives as much weight as it takes. A robot therefore works with its *team*: its strongly
connected component in its `View` of the links that are in use. The team's weights are a function of
that component alone, so robots with equal views find equal weights without exchanging a message.
"""
