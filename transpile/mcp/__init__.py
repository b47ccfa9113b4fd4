"""`vizc mcp`: the compiler and its tools for agents, over the Model Context Protocol."""
