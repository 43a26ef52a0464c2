"""Classifiers of samples, their scores, and Monte Carlo draws to train them on."""
