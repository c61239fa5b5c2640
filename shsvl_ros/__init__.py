"""SH-SVL: self-healing distributed optimization for robot swarms."""
