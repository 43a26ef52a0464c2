"""The step that ``[products]`` sets."""
