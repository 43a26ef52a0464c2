"""The step that ``[rock]`` sets."""
