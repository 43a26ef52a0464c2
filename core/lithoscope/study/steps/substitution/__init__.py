"""The step that ``[substitution]`` sets."""
