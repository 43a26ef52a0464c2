"""The step that ``[inverse_rock_physics]`` sets."""
