"""How the user hears of what ended a render."""

import traceback

from ..export.cancelling import Cancelled


def is_refusal(error: BaseException) -> bool:
    """The exporter and the engine refuse bad input with `raise ValueError`; NumPy's ValueErrors are faults of ours."""
    places = traceback.extract_tb(error.__traceback__)
    return isinstance(error, ValueError) and bool(places) and (places[-1].line or "").startswith("raise ")


def explain(error: BaseException) -> str:
    """A message for the user. What looks like Gonio's own fault also leaves its traceback on the console."""
    if isinstance(error, KeyboardInterrupt | Cancelled):
        return "The render was interrupted"
    if isinstance(error, MemoryError):
        return f"The scene does not fit in memory{f' ({error})' if str(error) else ''}"
    if is_refusal(error):
        return str(error)
    traceback.print_exception(error)
    return f"{type(error).__name__}: {error}"
