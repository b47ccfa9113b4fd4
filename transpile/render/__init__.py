"""Pictures of generated code."""
