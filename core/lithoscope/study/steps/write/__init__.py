"""The step that chooses the volumes to write."""
