"""The step that limits the results to a part of the survey."""
