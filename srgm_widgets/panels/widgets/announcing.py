"""Traits whose value is worked out on demand, and whose observers hear only of accepted values.

An ordinary trait stores what it is given and tells its observers at once. Here a value may be refused, or be
converted, as "3 weeks" becomes 504 hours. So a widget handles the request first, and then announces the outcome.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import ipywidgets as w
import traitlets
from traitlets.utils.bunch import Bunch

from ...state.store import is_same


class Announced(traitlets.TraitType[Any, Any]):
    """A trait that stores nothing. For a trait NAME, the widget has `_current_NAME()` and, to set it, `_take_NAME`."""

    allow_none = True

    def get(self, obj: Any, cls: Any = None) -> Any:
        obj._await_result()
        return obj._current(self.name)

    def set(self, obj: Any, value: Any) -> None:
        obj._request(self.name, value)


class Announcing(w.Widget):
    """A widget with `Announced` traits. It calls `_announce` whenever one of them may have changed."""

    _requests_under_way = 0
    _was_refused = False
    """Whether the last request for a value was refused."""

    def __init__(self, *args: Any, **options: Any) -> None:
        self._last_announced: dict[str, Any] = {}
        """The value that observers last heard of. Only observed traits are here, since some are costly to work out."""
        self._links: dict[Any, Callable[[], None]] = {}
        """For each two-way link's handler, a function that stops watching the link's other end."""
        super().__init__(*args, **options)

    def observe(self, handler: Any, names: Any = traitlets.All, type: Any = "change") -> None:
        """Call `handler` when one of the named traits changes, as for any widget."""
        super().observe(handler, names, type)
        asked = [names] if isinstance(names, str) else names
        for name, trait in self.traits().items():
            if isinstance(trait, Announced) and (asked is traitlets.All or name in asked):
                self._last_announced.setdefault(name, self._current(name))
        owner = getattr(handler, "__self__", None)
        if isinstance(owner, traitlets.link):
            self._watch_other_end(owner, handler)

    def unobserve(self, handler: Any, names: Any = traitlets.All, type: Any = "change") -> None:
        """Stop calling `handler`, as for any widget."""
        super().unobserve(handler, names, type)
        if stop_watching := self._links.pop(handler, None):
            stop_watching()

    def _current(self, name: str) -> Any:
        return getattr(self, f"_current_{name}")()

    def _await_result(self) -> None:
        """Wait for any work that a page has started, since Python is about to read its result."""

    def _request(self, name: str, value: Any) -> None:
        """Ask for a trait to take a value, and note whether that was refused."""
        before = getattr(self, name)
        with self._holding_announcements():
            getattr(self, f"_take_{name}")(value)
        self._was_refused = is_same(getattr(self, name), before) and not is_same(value, before)

    @contextmanager
    def _holding_announcements(self) -> Iterator[None]:
        """Tell observers nothing until the block has ended, so that they hear only of its outcome."""
        self._requests_under_way += 1
        try:
            yield
        finally:
            self._requests_under_way -= 1
            self._announce()

    def _announce(self) -> None:
        """Tell the observers of each trait whose value has changed since they last heard."""
        if self._requests_under_way or not hasattr(self, "_last_announced"):
            return
        for name, old in list(self._last_announced.items()):
            new = self._current(name)
            if not is_same(new, old):
                self._last_announced[name] = new
                self.notify_change(Bunch(name=name, old=old, new=new, owner=self, type="change"))

    def _watch_other_end(self, link: Any, handler: Callable[[Any], None]) -> None:
        """Send the value in force back along a two-way link, whenever a value from its other end is refused.

        A link ignores changes while it is passing a value on, so this must happen afterwards.
        """
        if link.source[0] is self:
            own_end, other_end = link.source, link.target
        else:
            own_end, other_end = link.target, link.source
        _, own_name = own_end
        other, other_name = other_end

        def send_back(change: Any) -> None:
            if change.name == other_name and self._was_refused and not link.updating:
                self._was_refused = False
                with suppress(traitlets.TraitError):  # A slider cannot hold None.
                    handler(Bunch(name=own_name, new=getattr(self, own_name)))

        # Observe every trait: traitlets calls such observers after those of a single trait, such as the link.
        other.observe(send_back)
        self._links[handler] = partial(other.unobserve, send_back)


class ValueInput(Announcing, w.ValueWidget):
    """An input whose `value` may be refused."""

    value = Announced(help="The value in force. Setting it acts as the user would.")

    def _current_value(self) -> Any:
        raise NotImplementedError

    def _take_value(self, value: Any) -> None:
        raise NotImplementedError
