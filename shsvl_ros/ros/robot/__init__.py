"""The node of one robot. It carries messages, poses and time to a `Robot`."""
