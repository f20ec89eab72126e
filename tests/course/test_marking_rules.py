"""The assignment's cells, run in this process and marked by nbgrader's rule: an error or a warning loses the point."""

import io
import re
import sys
import warnings
from collections import Counter
from contextlib import redirect_stderr
from pathlib import Path

import nbformat
import pytest

import srgm_widgets as srgm

from .marking_answers import RAISES_A_WARNING, RIGHT

SOURCE = Path(srgm.__file__).parent / "course/release-decision"
CELLS = {
    cell.metadata.nbgrader.grade_id: cell.source
    for cell in nbformat.read(SOURCE / "release-decision.ipynb", 4).cells
    if cell.cell_type == "code"
}
CLASS = [f"s{1000 + number}" for number in range(200)]


@pytest.fixture(scope="module", autouse=True)
def in_the_assignments_folder():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(SOURCE)
        patch.setattr(sys, "dont_write_bytecode", True)
        patch.setattr(srgm, "plot", lambda data: None)  # Drawing would be most of the time.
        yield


class Submission:
    """A notebook that has been run. `lost` has the hint for each point that it lost."""

    def __init__(self, student_id, answers=None):
        self.names, self.lost, self.was_warned = {}, {}, False
        cells = CELLS | {"student-id": f"student_id = {student_id!r}"} | (answers or {})
        for name, source in cells.items():
            error, warned = self._run(source)
            if not name.endswith("-marks"):
                assert not error, f"{student_id}, {name}: {error}"
                self.was_warned |= bool(warned)
            elif error or warned:
                self.lost[name.removesuffix("-marks")] = error or warned

    def _run(self, source):
        error = ""
        with warnings.catch_warnings(record=True) as raised, redirect_stderr(io.StringIO()) as printed:
            warnings.simplefilter("always")
            try:
                exec(source, self.names)
            except Exception as failure:
                error = f"{type(failure).__name__}: {failure}"
        return error, printed.getvalue() + "".join(str(warning.message) for warning in raised)


@pytest.fixture(scope="module")
def whole_class():
    return {student: Submission(student) for student in CLASS}


@pytest.mark.slow
@pytest.mark.xdist_group("class")
def test_the_solution_gets_every_point_under_200_ids(whole_class):
    assert {student: work.lost for student, work in whole_class.items() if work.lost} == {}
    assert sum(work.was_warned for work in whole_class.values()) >= 5


@pytest.mark.slow
@pytest.mark.xdist_group("class")
@pytest.mark.filterwarnings("ignore::srgm_widgets.ReliabilityWarning")
def test_the_conclusions_differ_across_a_class(whole_class):
    answers = [work.names for work in whole_class.values()]

    def counts(conclusion):
        return Counter(map(conclusion, answers))

    def weight_of_prior(names):
        without = srgm.posterior(names["data"], "goel-okumoto").param("alpha").median()
        shift = abs(names["alpha_median"] / without - 1)
        if shift < 0.02:
            return "slight"
        return "some" if shift < 0.1 else "great"

    for spread, kinds in (
        (counts(lambda names: names["growing"]), 2),
        (counts(lambda names: names["best"]), 3),
        (counts(weight_of_prior), 3),
        (counts(lambda names: names["terms"].ship_day), 3),
        (counts(lambda names: names["terms"].sure), 3),
    ):
        assert len(spread) == kinds
        assert min(spread.values()) >= 20
    assert 70 < counts(lambda names: names["ship"])[True] < 130


@pytest.mark.parametrize("student", ["s1007", "example", RAISES_A_WARNING])
def test_right_work_by_other_routes_gets_every_point(student):
    assert Submission(student, RIGHT).lost == {}


def slipped(cell, right, wrong):
    assert right in CELLS[cell]
    return {cell: CELLS[cell].replace(right, wrong)}


CURVE = 'srgm.posterior(data, "goel-okumoto"'
BY_HAND = "(data.times.mean() - data.times[-1] / 2) / (data.times[-1] / (12 * data.n) ** 0.5)"
SLIPS = [
    ("trend", "srgm.laplace_test(data).statistic", "-srgm.laplace_test(data).statistic", "statistic", "sign"),
    ("trend", ".statistic\n", ".pvalue\n", "statistic", "p-value"),
    ("trend", "srgm.laplace_test(data).statistic", BY_HAND, "statistic", "not at the last failure"),
    ("trend", "< -1.96", "< 0", "growth", "may be chance"),
    ("models", "fit.aic", "fit.bic", "aic", "BIC"),
    ("models", "fit.aic", "fit.loglik", "aic", "Those are the log-likelihoods"),
    ("models", "fit.aic", "-2 * fit.loglik", "aic", "Add 2"),
    ("models", "fit.aic", "4 + 2 * fit.loglik", "aic", "Subtract twice"),
    ("models", "min(aic", "max(aic", "best", "lowest AIC"),
    ("models", "remaining().value", 'params["alpha"]', "faults", "That is the total"),
    ("models", "remaining().value", "remaining()", "faults", ".value"),
    ("models", 'fits["goel-okumoto"]', "fits[best]", "faults", "delayed S-shaped fit"),
    ("prior", "80, 300", "140, 205", "prior", "210 or more"),
    ("prior", "80, 300", "150, 300", "prior", "120 or fewer"),
    ("prior", "80, 300", "2, 3000", "prior", "almost no use"),
    ("prior", ", alpha=prior", "", "posterior", "default prior"),
    ("prior", "alpha.interval(0.9)", "alpha.interval(0.95)", "posterior", "95% interval"),
    ("prior", "alpha.interval(0.9)", "alpha.ppf([0.1, 0.9])", "posterior", "80% interval"),
    ("prior", "alpha.median()", "alpha.mean()", "posterior", "the mean"),
    ("prior", "=prior", '=prior, beta=fits["goel-okumoto"].params["beta"]', "posterior", "Leave beta out"),
    ("prior", '"goel-okumoto"', "best", "posterior", "under the delayed-s-shaped model"),
    ("forecast", "interval(0.9)", "interval(0.95)", "interval", "95% interval"),
    ("forecast", "interval(0.9)", "ppf([0.05, 0.95]) + data.n", "interval", "still to come"),
    ("forecast", "terms.per_week / 7", "terms.per_week", "chance", "Divide by 7"),
    ("forecast", ".cdf(", ".sf(", "chance", "above the limit"),
    ("forecast", "chance = ", "chance = 100 * ", "chance", "between 0 and 1"),
    ("forecast", "intensity(terms.ship_day)", "intensity(100)", "chance", "for today"),
    ("forecast", ">= terms.sure", ">= 0.5", "decision", "Likely is not enough"),
    # Each of these spoils the interval, the chance and perhaps the decision.
    ("forecast", "srgm.forecast(data)", f"{CURVE})", "interval", "smooth curve"),
    ("forecast", "srgm.forecast(data)", f"{CURVE}, alpha=prior)", "interval", "smooth curve"),
    ("forecast", "terms.ship_day", "100 + terms.ship_day", "interval", "from the start of the test"),
]


@pytest.mark.parametrize(("cell", "right", "wrong", "point", "hint"), SLIPS)
def test_one_slip_loses_one_point_and_gets_its_own_hint(cell, right, wrong, point, hint):
    # This log starts slowly and shows no clear growth, so each slip changes an answer.
    lost = Submission("example", slipped(cell, right, wrong)).lost
    assert list(lost) == [point]
    assert hint in lost[point]
    assert "More than one slip" not in lost[point]


@pytest.mark.slow
@pytest.mark.parametrize("student", ["lecturer", "s1007", RAISES_A_WARNING])
def test_no_slip_loses_more_than_one_point_on_other_logs(student):
    for cell, right, wrong, _, _ in SLIPS:
        if wrong != "fits[best]":  # Musa-Okumoto refuses that question, which the student sees at once.
            assert len(Submission(student, slipped(cell, right, wrong)).lost) <= 1, wrong


@pytest.mark.parametrize(
    ("student", "typed", "exact"), [("lecturer", "0.71", "5 / 7"), ("s1007", "0.42", "3 / 7")]
)
def test_a_rounded_limit_loses_only_the_point_for_the_probability(student, typed, exact):
    lost = Submission(student, slipped("forecast", "terms.per_week / 7", typed)).lost
    assert list(lost) == ["chance"]
    assert lost["chance"].endswith(f"That is for a rounded limit. Write it as {exact}.")


def test_a_rounded_number_of_faults_is_told_so():
    lost = Submission("lecturer", slipped("models", 'fits["goel-okumoto"].remaining().value', "15")).lost
    assert list(lost) == ["faults"]
    assert "rounded too far" in lost["faults"]


def test_an_answer_that_two_slips_would_give_gets_both_hints():
    # On this log the smooth curves are all but certain, as is a limit that is seven times too high.
    hint = Submission("s1001", slipped("forecast", " / 7", "")).lost["chance"]
    assert hint.splitlines()[1:] == [
        "More than one slip would give that, so see which is yours:",
        "- The limit is per week, and the rate is per day. Divide by 7.",
        "- That is from a smooth curve's posterior. Use srgm.forecast.",
    ]


def test_an_unknown_mistake_gets_the_answer_and_no_guess_at_its_cause():
    lost = Submission("lecturer", slipped("trend", "srgm.laplace_test(data).statistic", "-3.0")).lost
    assert lost == {"statistic": "AssertionError: You gave -3, and the answer is -7.5986."}


def test_a_refusal_to_ship_needs_a_low_probability_or_a_doubt():
    refusal = slipped("forecast", "chance >= terms.sure", "False")
    assert Submission(RAISES_A_WARNING).names["ship"]
    assert Submission(RAISES_A_WARNING, refusal).lost == {}
    assert "you are surer than that" in Submission("s1007", refusal).lost["decision"]


def test_two_slips_in_the_forecast_lose_two_points():
    both = (
        CELLS["forecast"]
        .replace("interval(0.9)", "interval(0.5)")
        .replace("srgm.forecast(data)", f"{CURVE})")
    )
    assert list(Submission("example", {"forecast": both}).lost) == ["interval", "chance"]


def test_the_sample_memos_quote_the_lecturers_results_and_add_up_their_marks():
    names, text = Submission("lecturer").names, (SOURCE / "sample-memos.md").read_text("utf-8")
    data, terms = names["data"], names["terms"]
    lowest, second, _ = sorted(names["aic"].values())
    for result in (
        f"Ship on day {terms.ship_day}, with at most {terms.per_week} failures a week, {terms.sure:.0%} sure",
        data.n,
        "{} and {}".format(*data.grouped([72, 86, 100]).counts[1:]),
        f"{names['statistic']:.1f}",
        f"{names['best']}, by {second - lowest:.1f} of AIC",
        f"{names['faults_left']:.0f}",
        "{:.0f} to {:.0f}".format(*names["further_interval"]),
        f"{names['chance']:.0%}",
    ):
        assert f"| {result} |" in text
    _, *memos = text.split("\n## ")
    for memo, total in zip(memos, (8, 4), strict=True):
        *parts, stated = map(int, re.findall(r"^\| [\w ]+ \| (\d) \|", memo, re.M))
        assert sum(parts) == stated == total
        assert len(" ".join(re.findall(r"^> (.*)", memo, re.M)).split()) <= 250
