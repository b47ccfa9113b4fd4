"""`vizc lsp`: the language server."""
