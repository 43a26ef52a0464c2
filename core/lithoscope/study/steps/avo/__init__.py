"""The step that ``[avo]`` sets."""
