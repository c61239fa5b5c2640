"""From a route to a command: the path reservation, the controller and the safety filter."""
