"""What each tool found last, for its panel."""

from typing import Any

found: dict[str, Any] = {}  # by the operator's name
messages: dict[str, list[str]] = {}  # errors and warnings, likewise


def forget() -> None:
    found.clear()
    messages.clear()
