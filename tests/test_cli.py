import ctypes
import json
import os
import re
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest

from cam_cadquery.commands.build import _deaf_children
from tests.samples import example_path, run

GOOD = example_path("disk_offset_asymmetric").read_text()
UNDERCUT = GOOD.replace("radius = 9", "radius = 90").replace("base_radius = 32", "base_radius = 7")
UNDERCUT = UNDERCUT.replace("span = 100", "span = 40").replace("span = 70", "span = 130")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(("text", "status"), [(GOOD, 0), (UNDERCUT, 1), ("kind = 3", 2), (None, 2)])
def test_check_prints_one_json_object(tmp_path, text, status):
    if text:
        (tmp_path / "lift.toml").write_text(text)
    result = run("check", tmp_path / "lift.toml", "--json")
    answer = json.loads(result.stdout)
    assert (result.returncode, answer["name"], answer["ok"]) == (status, "lift", status == 0)
    assert any(finding["level"] == "error" for finding in answer["findings"]) == bool(status)


def test_check_loads_no_kernel():
    command = [sys.executable, "-X", "importtime", "-m", "cam_cadquery", "check"]
    result = subprocess.run([*command, example_path("disk_offset_asymmetric")], capture_output=True)
    assert b"26.489" in result.stdout
    assert b"numpy" in result.stderr
    assert b"OCP" not in result.stderr
    assert b"scipy" not in result.stderr
    for unused in (b"forms.groove", b"edges.tracks", b"spatial.boundary"):
        assert unused not in result.stderr


def test_a_failed_build_leaves_earlier_output(tmp_path):
    (design := tmp_path / "lift.toml").write_text(GOOD)
    assert run("build", design, "--only", "step,csv", cwd=tmp_path).returncode == 0
    before = contents(tmp_path / "stl_out" / "lift")
    assert set(before) == {"lift.step", "lift.csv", "lift_motion.csv"}
    design.write_text(UNDERCUT)
    result = run("build", design, "--only", "step,csv", cwd=tmp_path)
    assert (result.returncode, "undercut" in result.stderr) == (1, True)
    assert contents(tmp_path / "stl_out" / "lift") == before


def test_a_failed_design_gets_a_report_that_displaces_nothing(tmp_path):
    design, folder = tmp_path / "lift.toml", tmp_path / "stl_out" / "lift"
    for text, names in (
        (UNDERCUT, {"lift.html"}),
        (GOOD, {"lift.html", "lift.dxf", "lift_pitch.dxf"}),
        (UNDERCUT, {"lift.html", "lift.dxf", "lift_pitch.dxf", "lift_failed.html"}),
        (GOOD, {"lift.html", "lift.dxf", "lift_pitch.dxf"}),
    ):
        design.write_text(text)
        result = run("build", design, "--only", "dxf,report", cwd=tmp_path)
        assert (result.returncode, set(contents(folder))) == (text == UNDERCUT, names)


def test_in_a_batch_no_design_stops_or_overwrites_another(tmp_path):
    for name, text in {"a/bad": UNDERCUT, "a/캠": GOOD, "a/lift": GOOD, "b/Lift": GOOD}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.toml").write_text(text)
    result = run("build", "a", "b", "a/lift.toml", "x" * 300, "--only", "csv", cwd=tmp_path)
    assert result.returncode == 2
    assert result.stderr.count("would overwrite") == 1
    assert {path.name for path in (tmp_path / "stl_out").iterdir()} == {"lift", "캠"}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["new", "disc"], '"disk"'),
        (["build", "x.toml", "--only", "stp"], '"step"'),
        (["build", "."], "no design"),
    ],
)
def test_wrong_arguments(tmp_path, arguments, words):
    result = run(*arguments, cwd=tmp_path)
    assert (result.returncode, words in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check", "--json"], "DESIGN"),
        (["verify", "a.toml", "a.stl", "--tolerance", "tight", "--json"], "--tolerance"),
        (["simulate", "--json", "a.toml", "--tunrs", "2"], "--turns"),
        (["chek", "a.toml", "--json"], "chek"),
        (["build", "a.toml", "--json"], "--json"),
    ],
)
def test_a_mistake_in_usage_is_json_too(arguments, words):
    result = run(*arguments)
    answer = json.loads(result.stdout)
    (fault,) = answer["findings"]
    assert (result.returncode, answer["ok"], fault["code"]) == (2, False, "input")
    assert words in fault["message"]


@pytest.mark.parametrize("encoding", ["cp1252", "cp1251", "cp437", "cp932", "ascii"])
def test_messages_read_rightly_in_any_encoding(tmp_path, encoding):
    (design := tmp_path / "캠.toml").write_text(UNDERCUT)
    script = f"import cam_cadquery; print(cam_cadquery.load({str(design)!r}).check())"
    for arguments in (["-m", "cam_cadquery", "check", design, "--all"], ["-c", script]):
        result = subprocess.run(
            [sys.executable, *arguments],
            capture_output=True,
            encoding=encoding,
            env=os.environ | {"PYTHONIOENCODING": encoding},
        )
        assert (result.stderr, "?" in result.stdout) == ("", False)
        assert re.search(r"base_radius >?= \d", result.stdout)
        assert re.search(r"mm/(°|deg)(²|\^2)", result.stdout)


@pytest.mark.parametrize(
    ("platform", "problem", "words"),
    [
        ("darwin", "dlopen(OCP.cpython-311-darwin.so): Library not loaded", "arm64"),
        ("win32", "DLL load failed while importing OCP", "Redistributable"),
    ],
)
def test_other_systems_are_not_sent_to_apt(monkeypatch, platform, problem, words):
    from cam_cadquery.solids import _way_out

    monkeypatch.setattr(sys, "platform", platform)
    assert words in _way_out(problem)
    assert "apt" not in _way_out(problem)


def test_on_windows_workers_start_under_the_console_flag_that_ignores_ctrl_c(monkeypatch):
    """Against a mock of the call, as Microsoft documents it."""
    calls = []
    kernel32 = SimpleNamespace(SetConsoleCtrlHandler=lambda *arguments: calls.append(arguments))
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    with _deaf_children():
        assert calls == [(None, True)]
    assert calls == [(None, True), (None, False)]


def test_a_missing_system_library_gets_its_install_command(tmp_path):
    (tmp_path / "cadquery.py").write_text("raise ImportError('libGL.so.1: cannot open it')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    result = run("build", example_path("disk_offset_asymmetric"), env=environment, cwd=tmp_path)
    assert result.returncode == 1
    assert "apt-get install libgl1" in result.stderr
    assert not (tmp_path / "stl_out").exists()


@pytest.mark.parametrize("kind", ["disk", "valve", "cycloid", "barrel", "globoidal"])
def test_a_new_design_builds_as_it_is(tmp_path, kind):
    (tmp_path / "cam.toml").write_text(run("new", kind).stdout)
    result = run("build", "cam.toml", cwd=tmp_path)
    assert (result.returncode, "warning" in result.stderr) == (0, False)
    assert {"cam.step", "cam.stl", "cam.html", "cam.urdf"} < set(
        contents(tmp_path / "stl_out" / "cam")
    )


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("designs", [1, 2])
def test_ctrl_c_leaves_nothing_behind(tmp_path, designs):
    paths = map(example_path, ["globoidal_tool_changer", "globoidal_indexer"][:designs])
    command = [sys.executable, "-m", "cam_cadquery", "build", *paths]
    with subprocess.Popen(
        command, cwd=tmp_path, stderr=subprocess.PIPE, start_new_session=True
    ) as build:
        assert b"tool_changer" in build.stderr.readline()
        time.sleep(1)
        os.killpg(build.pid, signal.SIGINT)
        assert b"Traceback" not in build.stderr.read()
    assert build.returncode == 130
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on file size")
def test_a_disk_that_fills_up_leaves_earlier_output(tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    (design := tmp_path / "lift.toml").write_text(GOOD)
    run("build", design, "--only", "csv", cwd=tmp_path)
    before = contents(tmp_path / "stl_out" / "lift")
    design.write_text(GOOD.replace("base_radius = 32", "base_radius = 40"))
    result = run("build", design, "--only", "csv", cwd=tmp_path, preexec_fn=limit)
    assert (result.returncode, "Nothing there was changed" in result.stderr) == (2, True)
    assert contents(tmp_path / "stl_out" / "lift") == before
