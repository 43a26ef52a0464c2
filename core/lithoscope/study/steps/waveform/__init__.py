"""Waveform inversion at chosen places."""
