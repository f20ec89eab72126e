"""The errors and warnings that users meet."""


class DataError(ValueError):
    """The data cannot be read or used as given."""


class NoEstimateError(ValueError):
    """The data do not determine the answer; the message says why and what to try."""


class ReliabilityWarning(UserWarning):
    """An answer was given, but there is a reason to doubt it."""


class ImproperPosteriorWarning(ReliabilityWarning):
    """The answers depend on where an improper prior was cut off."""


class PriorConflictWarning(ReliabilityWarning):
    """A prior puts almost no weight where the data point."""


class PoorFitWarning(ReliabilityWarning):
    """The failures stray too far from every curve in an average."""


class LullWarning(ReliabilityWarning):
    """The failures have dropped so suddenly that testing may have paused."""


class SettingsWarning(ReliabilityWarning):
    """New data changed something that the user had set."""
