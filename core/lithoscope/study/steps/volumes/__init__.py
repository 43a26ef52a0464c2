"""The step that ``[volumes]`` sets."""
