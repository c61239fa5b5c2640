"""SH-SVL: self-healing distributed optimization for robot swarms."""

__version__ = "0.1.0"
