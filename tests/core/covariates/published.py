"""DS1 and DS2: weekly failures with three kinds of effort, as distributed with the C-SFRAT tool."""

import srgm_widgets as srgm


def weekly(counts, **covariates):
    return srgm.FailureCounts(range(1, len(counts) + 1), counts, covariates=covariates)


DS1 = weekly(
    [1, 1, 2, 1, 8, 9, 6, 7, 4, 3, 0, 4, 1, 0, 2, 2, 3],
    E=[0.0531, 0.0619, 0.158, 0.081, 1.046, 1.75, 2.96, 4.97, 0.42, 4.7, 0.9, 1.5, 2, 1.2, 1.2, 2.2, 7.6],
    F=[4, 20, 1, 1, 32, 32, 24, 24, 24, 30, 0, 8, 8, 12, 20, 32, 24],
    C=[1, 0, 0.5, 0.5, 2, 5, 4.5, 2.5, 4, 2, 0, 4, 6, 4, 6, 10, 8],
)
DS2 = weekly(
    [2, 11, 2, 4, 3, 1, 1, 2, 4, 0, 4, 1, 3, 0],
    E=[0.05, 1, 0.19, 0.41, 0.32, 0.61, 0.32, 1.83, 3.01, 1.79, 3.17, 3.4, 4.2, 1.2],
    F=[1.3, 17.8, 5, 1.5, 1.5, 3, 3, 8, 30, 9, 25, 15, 15, 2],
    C=[0.5, 2.8, 1, 0.5, 0.5, 1, 0.5, 2.5, 3, 3, 6, 4, 4, 1],
)
COURSE = weekly(
    [*DS2.counts, *DS1.counts], **{name: [*DS2.covariates[name], *DS1.covariates[name]] for name in "EFC"}
)
