"""The errors and the warning that both packages raise."""


class InputError(ValueError):
    """The input is at fault. The message names the place and the remedy."""


class VerificationError(RuntimeError):
    """The simulation contradicts an answer, so the answer is withheld."""


class MissingExtraError(ImportError):
    """An optional dependency is absent. The message gives the install command."""


class InputNote(UserWarning):
    """The input was read, but something in it was merged, dropped, renamed or guessed."""


# A traceback names an error by its module, and users should catch it under its public name.
for _error in (InputError, VerificationError, MissingExtraError, InputNote):
    _error.__module__ = "simulate"
