"""The errors that bad input causes. Each says what was wrong, where, and what to do."""

__all__ = [
    "AnnotationError",
    "DiscoError",
    "DownloadError",
    "JobError",
    "ModelError",
    "PatternError",
    "SettingsError",
    "TreebankError",
]


class DiscoError(ValueError):
    """A fault in the user's input, which the command line reports without a traceback."""


class TreebankError(DiscoError):
    """A treebank cannot be read, or a tree cannot be written."""


class DownloadError(DiscoError):
    """A treebank cannot be fetched, or did not arrive whole."""


class SettingsError(DiscoError):
    """A setting is unknown or has an impossible value."""


class PatternError(DiscoError):
    """A search pattern is malformed, or asks for too much work."""

    position: int | None = None
    """The offset of the fault in the pattern's text, if it has a place."""
    cause: str = ""
    """The message without the pattern and the place."""


class JobError(DiscoError):
    """A job over many files cannot start, or has left some of them undone."""


class ModelError(DiscoError):
    """A grammar is missing, damaged or from a newer release."""


class AnnotationError(DiscoError):
    """A Doc has no trees, lacks the tags that were asked for, or has constraints that cross."""
