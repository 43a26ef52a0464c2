"""The step that ``[depth]`` sets."""
