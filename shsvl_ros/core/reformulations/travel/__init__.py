"""The meeting place that is quickest to reach, round any walls.

Travel time is not convex, but the cost of a mean is. So the robots use SH-SVL to agree on their
mean travel time to each of a few regions of the floor, which has κ = 1 and a certificate. They then
refine the best regions, level by level, in a coarse-to-fine beam search.

`search` is one robot's part in that, `search_space` and `open_floor` supply the regions, and
`quickest` presents it all as a reformulation.
"""
