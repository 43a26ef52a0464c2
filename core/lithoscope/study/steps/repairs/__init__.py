"""The step that ``[repairs]`` sets."""
