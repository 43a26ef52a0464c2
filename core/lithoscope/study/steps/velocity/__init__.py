"""The step that ``[velocity]`` sets."""
