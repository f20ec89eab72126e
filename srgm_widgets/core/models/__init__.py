"""The models, one to a file. Importing a file registers its model."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from importlib import import_module

from .base import ALPHA, REGISTRY, Model, Parameter, label_of, parameter_labels, parameter_of, typical_params

# In the order in which they are offered: four classic models, the families of the R package Rsrat, then the rest.
_FILES = """
    goel_okumoto musa_okumoto delayed_s_shaped log_logistic
    gamma weibull log_normal pareto inflection_s_shaped truncated_normal
    truncated_extreme_max truncated_extreme_min frechet
    power_law cox_lewis constant_rate
"""
for _file in _FILES.split():
    import_module(f"{__name__}.{_file}")

BUILT_IN = tuple(REGISTRY)

GAP_MODELS = ("jelinski-moranda", "geometric", "littlewood-verrall")
"""The models of the times between failures. They are not alpha G(t), so only `fit` and `compare` take them."""

ModelLike = str | Model | type[Model]

__all__ = [
    "ALPHA",
    "BUILT_IN",
    "GAP_MODELS",
    "Model",
    "ModelLike",
    "Parameter",
    "gap_model_name",
    "get_model",
    "get_models",
    "label_of",
    "model_names",
    "parameter_labels",
    "parameter_of",
    "typical_params",
]


def model_names() -> tuple[str, ...]:
    """Return the names of the built-in models, then of any that the user has defined.

    Examples
    --------
    >>> srgm.model_names()[:2]
    ('goel-okumoto', 'musa-okumoto')
    """
    return tuple(REGISTRY)


def get_models(models: Iterable[ModelLike] | None) -> list[Model]:
    """Return the given models without repeats, or all the built-in ones if `models` is None."""
    if models is None:
        models = BUILT_IN
    elif isinstance(models, str):
        models = [models]
    chosen = list(dict.fromkeys(map(get_model, models)))
    if not chosen:
        raise ValueError("Choose at least one model.")
    return chosen


def gap_model_name(model: object) -> str | None:
    """Return which of `GAP_MODELS` is meant, if any. A user's own model of the same name comes first."""
    if not isinstance(model, str) or model in REGISTRY:
        return None
    name = _standard_spelling(model)
    return name if name in GAP_MODELS and name not in REGISTRY else None


def _standard_spelling(name: str) -> str:
    """Return a name as the registry spells it: "Goel Okumoto" becomes "goel-okumoto"."""
    return re.sub(r"[\s_–]+", "-", name.strip().lower()).replace("é", "e")


def get_model(model: ModelLike) -> Model:
    """Return the model that a name, a class or an instance stands for. An unknown name is a ValueError with a hint."""
    if isinstance(model, Model):
        return model
    if isinstance(model, type) and issubclass(model, Model):
        return model()
    if isinstance(model, str):
        for spelling in (model, _standard_spelling(model)):
            if spelling in REGISTRY:
                return REGISTRY[spelling]
    if name := gap_model_name(model):
        raise ValueError(
            f"The {name.title()} model describes the times between failures, and has a maximum-likelihood fit "
            f"only. Use srgm.fit(data, {name!r}), or choose one of srgm.model_names(), such as 'goel-okumoto'."
        )
    close = difflib.get_close_matches(str(model).lower(), [*REGISTRY, *GAP_MODELS], n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"There is no model {model!r}.{hint} The models are: {', '.join(REGISTRY)}.")
