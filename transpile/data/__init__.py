"""Tables: from files and inline rows to typed `Input`s."""
