"""The step that ``[compartments]`` sets."""
