"""The step that ``[prediction]`` sets."""
