"""A base for objects that do not change once made."""

from __future__ import annotations

from typing import Any, NoReturn

import numpy as np


class Immutable:
    """An object whose attributes cannot be assigned. Its own methods use `_set`."""

    def _set(self, **fields: Any) -> None:
        """Set attributes, and make any arrays among them read-only."""
        for value in fields.values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False
        self.__dict__.update(fields)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} cannot be changed; make a new one instead.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickle makes arrays writeable again.
        self._set(**state)


class FrozenDict(dict[str, Any]):
    """A dict that cannot be changed. It prints, pickles and converts as a dict does."""

    def _refuse(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError("This mapping cannot be changed; make a copy with dict().")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)
