"""The step that ``[inversion]`` sets."""
