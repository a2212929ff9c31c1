"""How a command fails."""


class CommandError(Exception):
    """Shown as one line, without a traceback; the exit code is 1."""
