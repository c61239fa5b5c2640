"""The place that is quickest to reach, round any walls.

Travel time is not convex, but a mean is. So robots agree through SH-SVL on the mean time to each of
a few patches of the floor, which has κ = 1 and a certificate, and then look closer at the best.
"""
