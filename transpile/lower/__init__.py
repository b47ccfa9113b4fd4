"""Lowering: `resolve` turns a Spec into a View, and `layout` turns that into nodes."""
