"""From sensor readings to a pose in the world, and whether that pose can be believed."""
