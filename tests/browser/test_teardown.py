"""Nothing outlives the tests. The stand-ins for a server and its kernels ignore every polite signal."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from .harness import guarded, jupyter_lab, wait_for

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lets the guard adopt orphans.")

STAND_IN = """
import os, signal, subprocess, sys, time

def start_kernel(*_):
    kernel = subprocess.Popen(["sleep", "600"], start_new_session=True)
    print(kernel.pid)

def stop(*_):
    open("asked", "w").close()
    sys.exit()

# The first kernel inherits this.
for polite in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP):
    signal.signal(polite, signal.SIG_IGN)
print(os.getpid())
start_kernel()
if sys.argv[1] == "crashes":
    os._exit(1)
signal.signal(signal.SIGTERM, stop if sys.argv[1] == "stops" else start_kernel)
print("ready")
time.sleep(600)
"""

TEST_RUN = """
import sys
from pathlib import Path
from browser.harness import guarded

with guarded(sys.argv[2:], Path(sys.argv[1]), patience=0.2):
    input()
"""


def stand_in(fate):
    return [sys.executable, "-u", "-c", STAND_IN, fate]


def started(log):
    return [int(word) for word in log.read_text().split() if word.isdigit()]


def alive(log):
    found = []
    for pid in started(log):
        with suppress(psutil.NoSuchProcess):
            if psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                found.append(pid)
    return found


def wait_until_ready(log):
    wait_for(lambda: log.exists() and "ready" in log.read_text())
    assert len(alive(log)) == 2


@pytest.fixture
def log(tmp_path):
    return tmp_path / "server.log"


def test_a_server_that_hangs_is_killed_with_its_kernels_even_one_started_late(log):
    with pytest.warns(UserWarning, match="was killed"), guarded(stand_in("hangs"), log, patience=2):
        wait_until_ready(log)
    assert len(started(log)) == 3
    assert alive(log) == []


@pytest.mark.filterwarnings("error")
def test_a_failing_test_asks_the_server_to_stop_and_ends_the_kernel_that_it_forgot(log, tmp_path):
    def fail():
        with guarded(stand_in("stops"), log, cwd=tmp_path):
            wait_until_ready(log)
            raise LookupError

    with pytest.raises(LookupError):
        fail()
    assert (tmp_path / "asked").exists()
    assert alive(log) == []


def test_a_server_that_crashes_is_reported_with_its_log_and_leaves_no_kernel(log, tmp_path):
    with pytest.raises(AssertionError) as failure, jupyter_lab(tmp_path, stand_in("crashes")):
        pass
    server, kernel = started(log)
    assert f"{server}\n{kernel}" in str(failure.value)
    assert alive(log) == []


def test_a_test_run_that_is_killed_leaves_nothing(log):
    command = [sys.executable, "-c", TEST_RUN, log, *stand_in("hangs")]
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], stdin=subprocess.PIPE) as run:
        wait_until_ready(log)
        run.kill()
    wait_for(lambda: not alive(log), lambda: f"Still running: {alive(log)}")
