"""The models, one to a file. Importing a file registers its model."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from importlib import import_module

from .base import ALPHA, REGISTRY, Model, Parameter, label_of, parameter_labels, parameter_of, typical_params

# In the order in which they are offered: the papers' four, Rsrat's families, then the rest.
_FILES = """
    goel_okumoto musa_okumoto delayed_s_shaped log_logistic
    gamma weibull log_normal pareto inflection_s_shaped truncated_normal
    truncated_extreme_max truncated_extreme_min frechet
    power_law cox_lewis constant_rate
"""
for _file in _FILES.split():
    import_module(f"{__name__}.{_file}")

BUILT_IN = tuple(REGISTRY)

ModelLike = str | Model | type[Model]

__all__ = [
    "ALPHA",
    "BUILT_IN",
    "Model",
    "ModelLike",
    "Parameter",
    "get_model",
    "get_models",
    "label_of",
    "model_names",
    "parameter_labels",
    "parameter_of",
    "typical_params",
]


def model_names() -> tuple[str, ...]:
    """The names of the built-in models, then of any that the user has defined.

    Examples
    --------
    >>> srgm.model_names()[:2]
    ('goel-okumoto', 'musa-okumoto')
    """
    return tuple(REGISTRY)


def get_models(models: Iterable[ModelLike] | None) -> list[Model]:
    """The given models without repeats, or all that are built in."""
    if isinstance(models, str):
        models = [models]
    if not (chosen := list(dict.fromkeys(map(get_model, BUILT_IN if models is None else models)))):
        raise ValueError("Choose at least one model.")
    return chosen


def get_model(model: ModelLike) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, type) and issubclass(model, Model):
        return model()
    if isinstance(model, str):
        for spelling in (model, re.sub(r"[\s_–]+", "-", model.strip().lower()).replace("é", "e")):
            if spelling in REGISTRY:
                return REGISTRY[spelling]
    close = difflib.get_close_matches(str(model).lower(), REGISTRY, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"There is no model {model!r}.{hint} The models are: {', '.join(REGISTRY)}.")
