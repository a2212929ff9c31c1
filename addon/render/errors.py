"""What can end a render early, and how the user hears of it."""

import traceback

from ..export.cancelling import Cancelled as Cancelled


class RenderError(Exception):
    """Its message tells the user all there is to know."""


def explain(error: BaseException) -> str:
    """A message for the user. What looks like Gonio's own fault also leaves its traceback on the console."""
    if isinstance(error, KeyboardInterrupt):
        return "the render was interrupted"
    if isinstance(error, MemoryError):
        return f"the scene does not fit in memory{f' ({error})' if str(error) else ''}"
    if isinstance(error, RenderError):
        return str(error)
    traceback.print_exception(error)
    return str(error) if isinstance(error, ValueError) else f"{type(error).__name__}: {error}"
