"""The errors that a user can act on. The command line prints them without a traceback."""


class ReplenError(Exception):
    """The work failed, for a reason that the message gives. Exit status 1."""

    exit_status = 1


class InvalidInput(ReplenError, ValueError):
    """A file, setting or argument was refused. Exit status 2."""

    exit_status = 2


class PassingFault(ReplenError):
    """A failure that may clear by itself, such as a database that is restarting, and so is worth a retry."""
