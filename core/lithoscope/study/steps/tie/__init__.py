"""The step that ``[tie]`` sets."""
