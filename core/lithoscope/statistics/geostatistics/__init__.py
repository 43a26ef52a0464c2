"""Variograms, kriging and simulation."""
