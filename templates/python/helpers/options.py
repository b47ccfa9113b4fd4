"""Reading a caller's options."""

import warnings


def check_options(options, *known):
    if unknown := [name for name in options if name not in known]:
        message = f"chart() ignores {unknown}; its options are {list(known)}"
        warnings.warn(message, stacklevel=4)  # Past `chart` and its `rc_context`.
