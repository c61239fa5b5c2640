"""Small definitions that every layer uses: the array type, settings and shared wording."""
