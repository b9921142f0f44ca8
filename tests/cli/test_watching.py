"""What a person sees while a command runs, and what a drive's report keeps when it is cut short."""

import os
import subprocess

import pytest

from tests.helpers import CASE, COMMAND
from tunnelcalc.api import reports
from tunnelcalc.batch import workers
from tunnelcalc.cli import progress

HELD = CASE.replace("length: 3", "length: 0") + "support: {face_pressure: 60}\n"
TABLE = "Chainage,Cohesion (kPa)\n100,9\n150,2\n200,8\n250,7\n300,9\n"


def on_a_terminal(line, **settings):
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": "", "TERM": "xterm"} | settings
    with subprocess.Popen([*COMMAND, *line.split()], stdout=theirs, stderr=theirs, env=environment):
        os.close(theirs)
        parts = []
        while not parts or parts[-1]:
            try:
                parts.append(os.read(ours, 4096))
            except OSError:  # how Linux says that the program has ended
                break
    os.close(ours)
    return b"".join(parts).decode().replace("\r\x1b[K", "\n")


def test_a_log_gets_lines_of_progress(run, monkeypatch):
    monkeypatch.setattr(progress, "LOG_TIME", -1.0)
    said = run("span-lem case.yaml --vary cover=10,20 --jobs 1").stderr
    assert "\n1 of 2 done, 0:00:00 left.\n" in said and "\x1b" not in said


@pytest.mark.slow
def test_colour_is_only_for_a_terminal_that_wants_it(run, folder):
    line = "wedge case.yaml --set face_pressure=1"
    assert "\x1b[" in on_a_terminal(line) and "\x1b[" not in on_a_terminal(line, NO_COLOR="1")
    on_a_terminal(f"{line} -o out.txt")
    assert "FAIL" in (folder / "out.txt").read_text() == run(line).stdout


@pytest.mark.slow
def test_a_terminal_gets_the_verdict_before_the_figures(run, folder):
    (folder / "case.yaml").write_text(HELD)
    early, _, late = on_a_terminal("compare case.yaml --gap 50% --max-elements 400").partition(
        "The figures follow"
    )
    assert "ADEQUATE" in early and "Method" not in early and "ADEQUATE" in late and "Method" in late
    assert "figures follow" not in run("compare case.yaml --verdict-only").output


@pytest.mark.slow
def test_a_drive_s_report_keeps_its_sections_and_works_only_those_that_govern(run, folder, monkeypatch):
    (folder / "case.yaml").write_text(HELD)
    (folder / "t.csv").write_text(TABLE)
    execute, solved = workers.execute, []

    def watched(task, row):
        solved.append((row.passed[0][1], task.options.verdict_only))
        if len(solved) == 3:
            raise KeyboardInterrupt
        return execute(task, row)

    monkeypatch.setattr(workers, "execute", watched)
    monkeypatch.setattr(reports, "execute", watched)
    line = "report case.yaml --table t.csv --quick --jobs 1 -o drive.html"
    stopped = run(line)
    assert stopped.exit_code == 130 and "2 of 5 runs are kept" in stopped.stderr
    assert not (folder / "drive.html").exists()
    assert run(f"{line} --resume").exit_code == 0 and not (folder / "drive.html.partial").exists()
    assert [name for name, is_brief in solved if is_brief] == ["100", "150", "200", "200", "250", "300"]
    in_full = [name for name, is_brief in solved if not is_brief]
    assert "150" in in_full and len(in_full) <= 3
    resumed = (folder / "drive.html").read_bytes()
    assert run(line).exit_code == 0 and (folder / "drive.html").read_bytes() == resumed
