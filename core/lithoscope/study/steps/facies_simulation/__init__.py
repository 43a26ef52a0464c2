"""Realizations of the facies."""
