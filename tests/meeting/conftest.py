from ..concerns.conftest import on_one_day  # noqa: F401  (The fixture applies here too.)
