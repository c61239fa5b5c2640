"""Small definitions that several layers share, and that import no other layer.

They are the array type, a checksum, the judge of duplicate names, the declaration of settings, the
log of state transitions, and the wording of lists in messages.
"""
