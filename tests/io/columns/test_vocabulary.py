"""The dictionary of headings and the roles of columns fit together."""

from srgm_widgets.io.columns.vocabulary import _ROLE_OF_TERM
from srgm_widgets.io.syntax.headings import _SYNONYMS


def test_every_standard_term_has_a_role():
    assert {term for term, _ in _SYNONYMS} == set(_ROLE_OF_TERM)
