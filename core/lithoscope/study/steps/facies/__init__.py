"""The step that ``[facies]`` sets."""
