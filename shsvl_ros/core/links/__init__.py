"""A robot's in-links: what arrives on each, which of them it uses, and how long it waits for them.

A `Link` turns one sender's stream of lost, late and duplicated packets into at most one packet a
round, and measures its `LinkQuality`. `Admission` then decides which of the links that are up are
worth using, because a link that barely works slows the whole team. The `RoundTimer` stretches the
rounds until packets arrive in time, because late packets destabilize the algorithm and lost ones do
not.
"""
