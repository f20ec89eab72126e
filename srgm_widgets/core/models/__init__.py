"""The models, one to a file. Importing a file registers its model."""

from __future__ import annotations

import difflib
import re

from .base import REGISTRY, Model, Parameter

# isort: off
from .goel_okumoto import GoelOkumoto
from .musa_okumoto import MusaOkumoto
from .delayed_s_shaped import DelayedSShaped
from .log_logistic import LogLogistic
# isort: on

BUILT_IN = tuple(model.name for model in (GoelOkumoto, MusaOkumoto, DelayedSShaped, LogLogistic))

ModelLike = str | Model | type[Model]

__all__ = ["BUILT_IN", "Model", "ModelLike", "Parameter", "get_model", "model_names"]


def model_names() -> tuple[str, ...]:
    """The names of the built-in models, then of any that the user has defined."""
    return tuple(REGISTRY)


def get_model(model: ModelLike) -> Model:
    if isinstance(model, Model):
        return model
    if isinstance(model, type) and issubclass(model, Model):
        return model()
    if isinstance(model, str):
        for spelling in (model, re.sub(r"[\s_–]+", "-", model.strip().lower())):
            if spelling in REGISTRY:
                return REGISTRY[spelling]
    close = difflib.get_close_matches(str(model).lower(), REGISTRY, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise ValueError(f"There is no model {model!r}.{hint} The models are: {', '.join(REGISTRY)}.")
