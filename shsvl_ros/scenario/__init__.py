"""Reading and checking what the user wrote."""
