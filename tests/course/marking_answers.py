"""Right answers to the assignment by other routes than the lecturer's, with typed numbers and noisy cells."""

RIGHT = {
    "trend": """
import warnings
warnings.simplefilter("always")
statistic = float(f"{(sum(data.times) / data.n - 50) / (100 / (12 * data.n) ** 0.5):.4g}")
growing = srgm.laplace_test(data).trend == "growth"
""",
    "models": """
table = srgm.compare(data, ["goel-okumoto", "musa-okumoto", "delayed-s-shaped"], progress=False).to_frame()
aic = dict(zip(table.model, table.aic.round(1)))
best = table.sort_values("aic").model.iloc[0]
faults_left = float(f"{srgm.fit(data, 'goel-okumoto').params['alpha'] - data.n:.4g}")
""",
    "prior": """
min, max, range, right = 90, 280, 190, "mine"
prior = srgm.Gamma(5.5, 5.5 / 172)
alpha = srgm.posterior(data, "goel-okumoto", alpha=prior).param("alpha")
alpha_median, alpha_interval = round(alpha.ppf(0.5), 1), alpha.ppf([0.05, 0.95])
""",
    "second-prior": """
assert right == "mine"
warnings.warn("A warning of the student's own.")
""",
    "forecast": """
day, per_week, sure = terms_for(student_id)
analysis = srgm.Analysis(
    data, "recommended", ship=day, requirement="mttf", required_mttf=7 / per_week, probability=sure
)
further_interval = analysis.posterior.failures(day).ppf([0.05, 0.95])
chance, ship = round(analysis.verdict.probability, 4), analysis.verdict.status == "yes"
""",
}

RAISES_A_WARNING = "s1041"
"""Failures have risen lately in this log, though the probability is just enough."""
