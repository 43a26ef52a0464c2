"""The step that ``[reconnaissance]`` sets."""
