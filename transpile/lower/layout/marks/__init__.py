"""Marks: from a block's channels to shapes in pixels."""
