"""The step that measures the volumes of ``[volumes]`` against the wells."""
