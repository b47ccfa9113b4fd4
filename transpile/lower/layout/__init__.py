"""Layout: from a View to nodes, in pixels."""
