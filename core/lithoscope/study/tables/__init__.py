"""Keys that the tables of several steps share."""
