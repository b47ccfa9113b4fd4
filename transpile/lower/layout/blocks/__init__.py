"""Containers, with their layouts, constraints and extents."""
