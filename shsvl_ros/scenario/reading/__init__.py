"""Turns a user's file into checked values, each of which knows its line for error messages.

`text` decodes the file, and `document` parses its YAML into a `Value`. Unquoted scalars stay text
until a caller asks the `Value` for a number, a flag or a choice, so the key decides the type.
`schema` fills a dataclass of settings in that way, and `names` checks ROS names. `long_job` prints
the progress of a slow read.
"""
