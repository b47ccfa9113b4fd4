"""The user's expressions, property values and data steps, as typed IR."""
