"""The step that ``[conditioning]`` sets."""
