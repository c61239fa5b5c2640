"""The protocol's messages, and their formats.

In each round a robot sends one `packet`, which holds a header, part of its view of the graph, and
y. Robots that pick their own links also broadcast a `hello`, and describe the graph by `link_state`
entries, which travel in their packets. So does the latest `call` to meet or to hold. No decoder
trusts its input: each returns a message that is safe to compute with, or refuses the whole of it.
"""
