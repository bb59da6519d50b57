"""What sobbo raises and warns with."""

import re


class Error(Exception):
    """The work could not be done, as on a full disk or when training diverges."""


class InputError(Error, ValueError):
    """The table, a file or an option must be changed."""


class SobboWarning(UserWarning):
    """A reason to doubt an answer. Results also list these."""


def in_keywords(message: str) -> str:
    """Names the command's flags as keywords: --keep-outliers becomes `keep_outliers`."""
    return re.sub(
        r"(?<![^ (])--([a-z][a-z-]*)",
        lambda flag: f"`{flag[1].replace('-', '_')}`",
        message.removesuffix(". See --help"),
    )


def from_engine(message: str, is_input: bool) -> Error:
    return (InputError if is_input else Error)(in_keywords(message))
