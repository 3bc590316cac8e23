import os
import signal
import socket
from dataclasses import replace

import pytest

import tunrel
from tests.runs.models import Square, answers, batch
from tunrel.errors import InputError
from tunrel.libraries import library_versions
from tunrel.runs.cluster import connect
from tunrel.runs.evaluator import Evaluator
from tunrel.runs.table import Table
from tunrel.runs.worker import Parcel, solve_chunk


def test_a_cluster_gives_the_same_runs_although_a_worker_is_killed(tmp_path, scheduler):
    model = Square(tmp_path / "log", pause=0.06)
    values = [*range(40), -1, -2]
    killed = []

    def kill_one_part_way(_):
        if not killed and len(model.workers()) == 2 and len(model.calls()) > 8:
            killed.append(min(model.workers()))
            os.kill(killed[0], signal.SIGKILL)

    with (
        connect(scheduler) as client,
        Evaluator(model, client=client, progress=kill_one_part_way) as evaluator,
    ):
        runs = evaluator.evaluate(batch(*values))
    assert killed
    assert sum(pid == os.getpid() for pid, _ in model.calls()) == 1
    assert answers(runs) == answers(Evaluator(replace(model, pause=0)).evaluate(batch(*values)))


def test_a_scheduler_that_does_not_answer_is_bad_input(monkeypatch):
    monkeypatch.setattr("tunrel.runs.cluster._CONNECT_SECONDS", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            connect(f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": f"{tunrel.__version__}+edited"}, r"tunrel is .*, not .*\+edited"),
        ({"libraries": {**library_versions(), "shapely": "0.1"}}, r"shapely is .*, not 0\.1"),
    ],
)
def test_a_worker_with_other_software_refuses_even_a_model_that_it_holds(tmp_path, change, message):
    parcel = Parcel.of(Square(tmp_path / "log"))
    solve_chunk(batch(1), parcel)
    with pytest.raises(InputError, match=f"{message}.*Install the same"):
        solve_chunk(batch(1), replace(parcel, **change))


def test_a_worker_needs_no_extra_that_only_the_driver_has(tmp_path):
    parcel = replace(Parcel.of(Square(tmp_path / "log")), libraries={**library_versions(), "reader": "1"})
    assert solve_chunk(Table.of(batch(3)), parcel)[0].output.responses == {"y": 3}


def test_a_run_says_that_it_has_no_workers_and_checks_one_that_joins_late(tmp_path, monkeypatch):
    from distributed import Client, LocalCluster

    monkeypatch.setattr("tunrel.runs.cluster._QUIET_SECONDS", 0.1)
    notes = []
    with (
        LocalCluster(
            n_workers=0,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            preload=["import tunrel.fingerprint as found; found.SOURCES['edited.py'] = b''"],
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):

        def add_a_worker(note):
            notes.append(note)
            cluster.scale(1)

        model = Square(tmp_path / "log")
        with pytest.raises(InputError, match="other software"):
            Evaluator(model, client=client, notify=add_a_worker).evaluate(batch(*range(5)))
    assert ["no workers" in note for note in notes] == [True]
    assert not model.workers()
