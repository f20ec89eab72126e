"""The concerns behind the notes of a reading."""

from srgm_widgets.core.failures.reading import concerns_of


def doubts_of(data):
    return [concern for concern in concerns_of(data.reading) if concern.text in data.reading.doubts]


def doubt_codes(data):
    return [concern.code for concern in doubts_of(data)]


def remedies_of(data, note):
    return next(concern.remedies for concern in concerns_of(data.reading) if concern.text == note)


def remedied(data, note):
    """The options of `read` that would settle the note."""
    (remedy,) = remedies_of(data, note)
    return remedy.changes
