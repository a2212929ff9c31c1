"""Keeps the pixels of Blender's images between exports."""

from typing import Any


class ImageCache:
    def __init__(self) -> None:
        self._entries: dict[Any, Any] = {}

    def begin(self) -> None:
        """Starts an export."""

    def prune(self) -> None:
        """Ends an export."""

    def invalidate(self, image: Any) -> None:
        self._entries.pop(image.original.session_uid, None)
