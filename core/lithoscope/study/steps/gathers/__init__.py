"""The step that ``[gathers]`` sets."""
