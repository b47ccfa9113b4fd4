"""Scales: which one an encoding uses, its domain and its range."""
