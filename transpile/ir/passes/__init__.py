"""Rewrites from IR to IR, which bridge what a target cannot draw itself."""
