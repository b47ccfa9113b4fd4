"""Code generators: each turns the IR into the text of one target."""
