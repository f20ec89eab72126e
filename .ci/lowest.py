"""Print pip constraints that hold what users install to the lowest versions that pyproject.toml allows."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
for requirement in project["dependencies"] + project["optional-dependencies"]["app"]:
    if not (found := re.match(r"([\w.-]+).*?>=\s*([\w.]+)", requirement)):
        raise SystemExit(f"{requirement} declares no lowest version.")
    print(f"{found[1]}=={found[2]}")
