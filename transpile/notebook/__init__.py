"""Charts in a running Python: `load` gives the function, `show` and `%%viz` display the picture."""
