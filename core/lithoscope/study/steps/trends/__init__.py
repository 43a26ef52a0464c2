"""The step that ``[trends]`` sets."""
