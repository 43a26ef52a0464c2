"""The step that ``[avo_classification]`` sets."""
