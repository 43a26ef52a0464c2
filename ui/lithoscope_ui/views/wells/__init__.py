"""The Wells view: a page each for the logs, the tie and other fluids."""
