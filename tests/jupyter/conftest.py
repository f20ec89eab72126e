import ipywidgets
import pytest

import srgm_widgets as srgm


@pytest.fixture(autouse=True)
def work(tmp_path, monkeypatch):
    """The kernel's folder, below Jupyter's."""
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "data"))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    yield tmp_path / "work"
    ipywidgets.Widget.close_all()


@pytest.fixture
def week(work):
    return srgm.Analysis("ntds", "goel-okumoto").save(work / "week.srgm")


@pytest.fixture
def log(work):
    (work / "rig.csv").write_text("FN,IF\n1,4\n2,9\n3,2\n4,14\n5,21\n6,33\n7,66\n8,130\n")
    return work / "rig.csv"
