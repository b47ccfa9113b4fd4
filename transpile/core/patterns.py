"""Regular expressions that are compiled when first used, as a compile needs few of them."""

import re
from typing import Any, cast


class _Deferred:
    def __init__(self, pattern: str, flags: int) -> None:
        self.pattern, self._flags = pattern, flags

    def __getattr__(self, name: str) -> Any:
        found = getattr(re.compile(self.pattern, self._flags), name)
        setattr(self, name, found)
        return found


def regex(pattern: str, flags: int = 0) -> re.Pattern[str]:
    """It has a pattern's methods, but is not one that the functions of `re` take."""
    return cast(re.Pattern[str], _Deferred(pattern, flags))
