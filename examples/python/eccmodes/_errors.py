"""The errors and the warning. Every error is a ValueError."""


class Error(ValueError):
    """The base of this module's errors."""


class InputError(Error):
    """An argument that is wrong in itself, such as a negative mass."""


class OutsideModelError(Error):
    """A valid source that the model does not cover. A sampler can give it zero likelihood, and go on."""


class LimitError(Error):
    """Work past a stated limit, such as max_harmonics."""


class ModelWarning(UserWarning):
    """A call that works, but perhaps not as its author expects."""
