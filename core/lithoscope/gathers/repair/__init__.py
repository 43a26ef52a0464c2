"""Measures what is wrong with angle stacks, from the stacks alone, and takes it out."""
