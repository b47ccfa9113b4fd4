"""Resolving: from a Spec and the types of its columns to a View."""
