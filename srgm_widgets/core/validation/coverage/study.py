"""Run a coverage study, in this thread or on an executor."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ...base.arrays import Seed, read_only, tail_probabilities, whole_numbers
from ...base.progress import Progress, Report, reporter
from ...failures.data import FailureTimes
from ...mle.estimate import METHODS
from ...models import ModelLike
from ...nhpp.process import Process
from ...priors.choice import choose_priors
from .result import CoverageStudy
from .trials import Design, Method, run_trials

_FAILURES_PER_BLOCK = 100_000
"""About how many simulated failures a block may hold, so that large tests come in small blocks."""


def coverage_study(
    model: ModelLike,
    params: Mapping[str, float],
    end: float,
    methods: Iterable[str] | Mapping[str, Method] = ("wald", "profile", "bayes"),
    *,
    replicates: int = 1000,
    confidence: float = 0.95,
    ends: ArrayLike | None = None,
    rng: Seed = None,
    executor: Executor | None = None,
    progress: Progress = True,
) -> CoverageStudy:
    """Simulate tests from known parameters, and see how each method's intervals fare.

    Interrupting the study returns the replicates that were finished.

    Parameters
    ----------
    model : str or Model
        One of `model_names()`, or a model of your own.
    params : mapping
        The true value of each parameter, alpha included.
    end : float
        The length of each test.
    methods : list or mapping
        Each is "wald", "log-wald", "profile", "bootstrap", "bayes" (the default priors) or a mapping
        of priors. Give a mapping to name them.
    replicates : int
        How many tests to simulate.
    confidence : float
        The level of the intervals.
    ends : array_like, optional
        Count the failures in the intervals that end at these times.
    rng : int or numpy.random.Generator, optional
        A seed, for results that can be repeated.
    executor : concurrent.futures.Executor, optional
        Shares out the work. The numbers do not depend on it.
    progress : bool or callable
        False for silence, or a function of the steps done and the total.

    Returns
    -------
    CoverageStudy
        The intervals, and a summary of each method.

    Examples
    --------
    >>> truth = {"alpha": 50, "beta": 0.02}
    >>> study = srgm.coverage_study("goel-okumoto", truth, 100, ["wald"], replicates=20, rng=1)
    >>> study.intervals("wald", "beta").shape
    (20, 2)
    """
    design = design_of(Process(model, params), end, methods, confidence, ends, rng)
    return run_study(design, replicates, reporter(progress, "Simulated tests"), executor)


def run_study(
    design: Design,
    replicates: int,
    report: Report,
    executor: Executor | None = None,
) -> CoverageStudy:
    """Run the replicates in blocks. After an interrupt or a stop, return the blocks that were finished."""
    replicates = int(whole_numbers(replicates, 1, "The number of replicates"))
    size = _block_size(design)
    tasks = [partial(run_trials, design, i, min(i + size, replicates)) for i in range(0, replicates, size)]
    futures = []
    # The empty block gives the result its shape even if no replicate is finished.
    blocks = [np.empty((0, len(design.methods), len(design.truth.params), 2))]
    done = 0
    try:
        block_getters: Iterable[Callable[[], np.ndarray]] = tasks
        if executor is not None:
            futures = [executor.submit(task.func, *task.args) for task in tasks]
            block_getters = [future.result for future in futures]
        for get_block in block_getters:
            blocks.append(get_block())
            done += len(blocks[-1])
            report(done, replicates)
    except KeyboardInterrupt:
        pass
    finally:
        for future in futures:
            future.cancel()
    limits = np.concatenate(blocks)
    return CoverageStudy(design, limits, interrupted=len(limits) < replicates)


def design_of(
    truth: Process,
    end: float,
    methods: Iterable[str] | Mapping[str, Method],
    confidence: float,
    ends: ArrayLike | None,
    rng: Seed,
) -> Design:
    """Check a study's settings, and return its design. An error is clearer here than from a worker."""
    tail_probabilities(confidence)  # Refuses a bad level.
    empty = FailureTimes([], end)  # A test with no failures, made to check `end` and `ends` as real data are.
    intervals = None if ends is None else read_only(empty.grouped(ends).ends)
    if isinstance(methods, str):
        methods = [methods]
    if not isinstance(methods, Mapping):
        methods = {str(method): method for method in methods}
    # "bayes" stands for the default priors, which an empty mapping asks for.
    named: dict[str, Method] = {name: {} if method == "bayes" else method for name, method in methods.items()}
    if not named:
        raise ValueError("Choose at least one method.")
    for method in named.values():
        if isinstance(method, Mapping):
            choose_priors(truth.model, empty.end, method)  # Refuses bad priors.
        elif method not in METHODS:
            raise ValueError(
                f"A method is {', '.join(METHODS)}, bayes or a mapping of priors, not {method!r}."
            )
    seed = int(np.random.default_rng(rng).integers(2**62))
    return Design(truth, empty.end, intervals, named, float(confidence), seed)


def _block_size(design: Design) -> int:
    """Return how many replicates make a block of about half a second's work. It is the same with any executor."""
    if "bootstrap" in design.methods.values():
        return 2
    failures_per_test = design.truth.mean_value(design.end)
    # A third parameter makes each interval much slower.
    most_tests = 50 if len(design.truth.params) < 3 else 10
    return int(np.clip(_FAILURES_PER_BLOCK / (failures_per_test + 1), 1, most_tests))
