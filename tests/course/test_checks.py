"""`Exercise`, as a lecturer and a student meet it."""

from fractions import Fraction

import numpy as np
import pytest

from srgm_widgets import Exercise


def exercise_for(*answer):
    return Exercise(Exercise.key_for(*answer), hint="Think.")


@pytest.mark.parametrize("tolerance", [1e-6, 0.01, 0.5])
def test_the_tolerance_holds_at_any_size(tolerance):
    rng = np.random.default_rng(0)
    for right in rng.choice([-1, 1], 30) * 10 ** rng.uniform(-20, 20, 30):
        exercise = exercise_for(right, tolerance)
        for sign in (1, -1):
            assert exercise.accepts(right * (1 + tolerance) ** (0.99 * sign))
            assert not exercise.accepts(right * (1 + tolerance) ** (1.06 * sign))
        assert not exercise.accepts(-right)


@pytest.mark.parametrize(
    ("right", "same", "other"),
    [
        (1000, [1000.0, np.int64(1000), np.array([1000.0]), Fraction(1000)], [1001, 1000.1, "1000"]),
        (0.0, [0, -0.0], [1e-300, False]),
        (1, [1.0], [True]),
        ("goel-okumoto", [" Goel Okumoto", np.str_("GOEL-OKUMOTO")], ["musa-okumoto", "", 0]),
    ],
)
def test_counts_and_words_are_exact_in_any_form(right, same, other):
    exercise = exercise_for(right)
    assert all(map(exercise.accepts, same))
    assert not any(map(exercise.accepts, other))


@pytest.mark.parametrize(
    ("answer", "reply"),
    [
        (0.251, "Right.\n"),
        (0.26, "Not right yet. Hint: Think.\n"),
        (..., "Not answered yet."),
        (None, "Not answered yet."),
        (25, "Write a percentage as a fraction"),
        ("0.25", "Give a number, without quotes"),
        ((0.25, 0.3), "of type tuple"),
        (np.array([0.25, 0.3]), "of type ndarray"),
        (len, "Give one number"),
        (1j, "Give one number"),
        (10**400, "Give one number"),
        (np.nan, "infinite or undefined"),
        (-np.inf, "infinite or undefined"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_any_answer_gets_a_reply_and_no_error(answer, reply, capsys):
    exercise_for(0.25).check(answer)
    assert reply in capsys.readouterr().out


def test_equal_answers_have_different_keys():
    assert len({Exercise.key_for("B") for _ in range(5)}) > 1


def test_the_form_of_a_key_stays_for_good():
    # sha256("abcdef text b") begins with these twelve digits.
    assert Exercise("0:abcdefa36eb4c3c7f6").accepts("B")


@pytest.mark.parametrize("arguments", [(np.nan,), ([1, 2],), (True,), (" ",), (1.0, 0), (1.0, 5), ("A", 0.1)])
def test_a_key_needs_a_sound_answer_and_tolerance(arguments):
    with pytest.raises(ValueError, match=r"The answer must be|A tolerance is"):
        Exercise.key_for(*arguments)


@pytest.mark.parametrize("key", [174.9, "174.9", "0.01:abc"])
def test_an_answer_in_place_of_its_key_is_explained(key):
    with pytest.raises(ValueError, match="key_for"):
        Exercise(key)
