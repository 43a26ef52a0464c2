"""The step that shows the written results."""
