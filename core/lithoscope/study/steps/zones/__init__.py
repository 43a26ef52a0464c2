"""Zones of the crossplot."""
