"""From a user's file to checked values, each of which knows its line for error messages."""
