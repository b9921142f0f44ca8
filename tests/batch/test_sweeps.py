import json
import os
import signal
import subprocess
import sys
import time

import openpyxl
import pytest

from tests.helpers import CASE, COMMAND, process, records
from tunnelcalc.batch import workers
from tunnelcalc.batch.plan import make_plan
from tunnelcalc.batch.task import Task
from tunnelcalc.destination import write_text

GRID = "freespan case.yaml --vary free_span.length=0:3:1 --vary c=5,15 --format json"
LONG = "span-lem case.yaml --vary cover=10:30:0.004"
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals or resource limits")


@pytest.mark.slow
def test_a_row_is_the_same_alone_in_a_sweep_and_in_parallel(run):
    outcome = run(GRID)
    rows = records(outcome)
    assert outcome.stderr == "8 runs.\n" and rows[3]["varied"] == {
        "free_span.length": 1,
        "ground.cohesion": 15,
    }
    alone = records(run("freespan case.yaml --set free_span.length=1 --set c=15 --format json"))
    assert rows[3]["results"] == alone[0]["results"]
    assert process(f"{GRID} --jobs 2").stdout.decode() == outcome.stdout


def test_a_layer_is_varied_by_number_or_by_name(run, folder):
    layers = (
        "ground:\n  layers:\n  - {thickness: 22, gamma: 19, c: 3, phi: 30}\n  - "
        "{name: Soft marl, gamma: 20, c: 5, phi: 28}\n"
    )
    (folder / "case.yaml").write_text(layers + CASE[CASE.index("geometry") :])
    found = [
        records(run(f"wedge case.yaml --format json --vary ground.layers.{n}.c=1,9"))
        for n in (2, "soft_marl")
    ]
    assert [r["results"] for r in found[0]] == [r["results"] for r in found[1]]
    assert found[0][0]["results"]["collapse_pressure"] > found[0][1]["results"]["collapse_pressure"]
    assert "no such layer" in run("wedge case.yaml --vary ground.layers.3.c=1,2").stderr


def test_a_table_passes_columns_through_and_fails_only_the_bad_row(run, folder):
    (folder / "t.csv").write_text("Chainage,c (MPa),status\n100,0.06,=cmd\n200,x,-5\n300,,@a\n")
    outcome = run("span-lem case.yaml --table t.csv -o out.csv")
    assert outcome.exit_code == 2 and "c (MPa) -> ground.cohesion" in outcome.stderr
    assert "t.csv, line 3, column B (c (MPa))" in outcome.stderr
    header, *rows = (line.split(",")[3:7] for line in (folder / "out.csv").read_text().splitlines())
    assert header == ["Chainage", "status (table)", "ground.cohesion", "status"]
    assert [row[:3] for row in rows] == [["100", "'=cmd", "60.0"], ["200", "-5", "x"], ["300", "'@a", "5.0"]]
    run("span-lem case.yaml --table t.csv -o out.xlsx")
    header, first, *_ = openpyxl.load_workbook(folder / "out.xlsx").active.iter_rows(min_col=4, max_col=6)
    assert header[2].value == "ground.cohesion [kPa]"
    assert [(cell.value, cell.data_type) for cell in first] == [(100, "n"), ("=cmd", "s"), (60, "n")]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("--table t.csv -o t.csv", "is an input"),
        ("--table t.csv -o link.csv", "is an input"),
        ("--format json -o case.yaml", "named like a case"),
        ("-o out.doc", "unknown extension"),
        ("-o no/out.csv", "folder does not exist"),
        ("--resume", "needs -o"),
        ("--table t.csv --vary cohesion=1,2", "varied twice"),
        ("--vary cover=1:100:0.001 --vary c=0:200:1", "limit is 10,000,000"),
    ],
)
def test_refusals_before_any_solving(run, folder, line, words):
    (folder / "t.csv").write_text("c\n1\n")
    os.link(folder / "t.csv", folder / "link.csv")
    outcome = run(f"span-lem case.yaml {line}")
    assert (outcome.exit_code, outcome.stdout) == (2, "") and words in outcome.stderr
    assert (folder / "t.csv").read_text() == "c\n1\n"


def test_a_file_is_replaced_only_by_a_complete_one(folder):
    def parts():
        yield "half"
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_text(folder / "case.yaml", parts())
    assert [path.read_text() for path in folder.iterdir()] == [CASE]


def cut_short(folder, line, how):
    def hear_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    options = {"stderr": subprocess.PIPE, "start_new_session": True, "preexec_fn": hear_ctrl_c}
    with subprocess.Popen([*COMMAND, *line.split()], **options) as child:
        while not any(path.stat().st_size > 200_000 for path in folder.glob("*.partial")):
            assert child.poll() is None
            time.sleep(0.005)
        # A terminal sends Ctrl-C to the workers too. A kill reaches the parent alone.
        os.killpg(child.pid, how) if how == signal.SIGINT else child.kill()
        return child.communicate(timeout=60)[1].decode()


@posix
@pytest.mark.parametrize(("name", "how", "jobs"), [("out.csv", "SIGKILL", 2), ("out.json", "SIGINT", 2)])
@pytest.mark.slow
def test_a_run_cut_short_and_resumed_gives_the_same_bytes(run, folder, name, how, jobs):
    run(f"{LONG} --jobs 1 -o whole-{name}")
    (folder / name).write_text("earlier results")
    said = cut_short(folder, f"{LONG} --jobs {jobs} -o {name}", getattr(signal, how))
    assert "Traceback" not in said and (how == "SIGKILL" or "--resume" in said)
    assert (folder / name).read_text() == "earlier results"
    with (folder / f"{name}.partial").open("a") as journal:
        journal.write('[{"format": 1, "ca')
    (folder / f".{name}.123.tmp").write_text("from a kill during the last step")
    changed = run(f"{LONG} --set c=6 -o {name} --resume")
    assert changed.exit_code == 2 and "have changed" in changed.stderr
    assert "done already" in run(f"{LONG} --jobs 1 -o {name} --resume").stderr
    assert (folder / name).read_bytes() == (folder / f"whole-{name}").read_bytes()
    assert not [path for path in folder.iterdir() if path.suffix in (".partial", ".tmp")]


@posix
def test_a_full_disk_keeps_the_finished_rows(run, folder):
    import resource

    line = "span-lem case.yaml --vary cover=10:30:0.1 -o out.csv"
    done = process(line, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    assert done.returncode == 2 and b"cannot write" in done.stderr and b"runs are kept" in done.stderr
    assert not (folder / "out.csv").exists()
    assert "done already" in run(f"{line} --resume").stderr
    assert len((folder / "out.csv").read_text().splitlines()) == 202


def die_at_12(task, runs):
    if any(run.changes[0][1].value == "12" for run in runs):
        os._exit(1)
    return workers.run_chunk(task, runs)


@pytest.mark.slow
def test_a_worker_that_dies_fails_its_own_row(folder):
    plan = make_plan(["case.yaml"], vary=["cover=1:30:1"])
    found = [row for (row,) in workers.in_pool(Task("span-lem"), plan.runs(), plan.count, 2, die_at_12)]
    assert [row["varied"]["geometry.cover"] for row in found] == list(range(1, 31))
    assert [(i, row["message"]) for i, row in enumerate(found, 1) if row["status"] == "error"] == [
        (12, workers.DIED)
    ]


@posix
@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(folder):
    import pty

    ours, theirs = pty.openpty()
    process_ = subprocess.Popen([*COMMAND, *LONG.split(), "-o", "out.csv"], stderr=theirs)
    assert process_.wait(60) == 0
    assert b" left" in os.read(ours, 4096)


@pytest.mark.slow
def test_a_dask_cluster(run, folder, tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("worker")  # it cannot see the case file
    dask, quiet = [sys.executable, "-m", "dask"], {"stderr": subprocess.DEVNULL, "cwd": elsewhere}
    options = ["--host", "127.0.0.1", "--no-dashboard", "--scheduler-file", str(elsewhere / "scheduler.json")]
    private = ["--dashboard-address", "127.0.0.1:0"]
    started = [subprocess.Popen([*dask, "scheduler", "--port", "0", *options, *private], **quiet)]
    try:
        started.append(
            subprocess.Popen([*dask, "worker", "--nthreads", "1", "--no-nanny", *options, *private], **quiet)
        )
        for _ in range(600):
            if "workers" in "".join(path.read_text() for path in elsewhere.glob("*.json")):
                break
            time.sleep(0.1)

        address = json.loads((elsewhere / "scheduler.json").read_text())["address"]
        assert process(f"{GRID} --scheduler {address}").stdout.decode() == run(GRID).stdout
        (folder / "t.csv").write_text("Chainage,cover,face_pressure\n10,20,90\n20,x,90\n30,15,5\n")
        drive = "report case.yaml --table t.csv --quick --verdict-only --jobs 1"
        there, here = process(f"{drive} -o far.html --scheduler {address}"), run(f"{drive} -o near.html")
        assert there.returncode == here.exit_code == 2, there.stderr
        assert (folder / "far.html").read_bytes() == (folder / "near.html").read_bytes()

        other = elsewhere / "site/tunnelcalc-0.0.1.dist-info"
        other.mkdir(parents=True)
        (other / "METADATA").write_text("Metadata-Version: 2.1\nName: tunnelcalc\nVersion: 0.0.1\n")
        refused = process(f"{GRID} --scheduler {address}", env=os.environ | {"PYTHONPATH": str(other.parent)})
        assert refused.returncode == 2 and b"Install the same version" in refused.stderr
    finally:
        for child in started:
            child.kill()
            child.wait()
    gone = process(f"{GRID} --scheduler {address}")
    assert gone.returncode == 2 and b"cannot reach" in gone.stderr and b"Traceback" not in gone.stderr
