"""A progress bar on standard error: one line that is redrawn on a terminal, and a line now and then in a log."""

import shutil
import sys
import time

BAR_WIDTH = 24
LOG_SECONDS = 10


class ProgressBar:
    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet
        self.label = ""
        self._drawn = 0
        self._logged = ""
        self._next_log = 0.0

    def show(self, fraction: float, text: str) -> None:
        if self.quiet:
            return
        filled = round(fraction * BAR_WIDTH)
        line = f"{self.label}[{'#' * filled:-<{BAR_WIDTH}}] {fraction:4.0%} {text}"
        if sys.stderr.isatty():
            line = line[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:{self._drawn}}", end="", file=sys.stderr, flush=True)
            self._drawn = len(line)
        elif text[:4] != self._logged[:4] or time.monotonic() > self._next_log:  # a new phase, or time for news
            self._logged, self._next_log = text, time.monotonic() + LOG_SECONDS
            print(line, file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._drawn:
            print(f"\r{'':{self._drawn}}\r", end="", file=sys.stderr, flush=True)
            self._drawn = 0

    def warn(self, message: str) -> None:
        self.clear()
        print(f"gonio: warning: {message}", file=sys.stderr, flush=True)
