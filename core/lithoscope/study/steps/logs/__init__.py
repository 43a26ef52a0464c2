"""The step that ``[logs]`` sets."""
