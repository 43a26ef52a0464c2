"""The step that ``[burial]`` sets."""
