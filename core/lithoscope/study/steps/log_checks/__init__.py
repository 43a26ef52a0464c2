"""The step that removes bad log samples. It always runs, and its keys are in ``[logs]``."""
