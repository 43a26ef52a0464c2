"""How the files were read, and whether they agree on the map and the datum."""
