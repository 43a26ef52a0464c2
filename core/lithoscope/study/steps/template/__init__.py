"""The step that ``[template]`` sets."""
