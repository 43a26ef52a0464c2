"""One folder for each step: its ``settings``, its ``work``, and its ``report``."""
