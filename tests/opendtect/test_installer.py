"""Install, uninstall, doctor and the launchers, on folders that stand where the host's would."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from lithoscope import operations
from lithoscope_opendtect import launch
from lithoscope_opendtect.attributes import scripts
from lithoscope_opendtect.host import locations
from lithoscope_opendtect.host.text import read_keys, read_paragraphs
from lithoscope_opendtect.install import installer

OWN_IDE = (
    b"dTect V8.0\r\nDefault settings\r\n-\r\n!\r\nA: caf\xe9\r\nPythonIDE.ExeName: spyder\r\nZ: 1\r\n!\r\n"
)


def state(*folders):
    return {path: path.is_file() and path.read_bytes() for folder in folders for path in folder.rglob("*")}


def make_host(root):
    for name in ("share", "relinfo", "bin"):
        (locations.resources(root) / name).mkdir(parents=True)
    return root


@pytest.fixture
def folder(tmp_path):
    root = make_host(tmp_path / "OpendTect 8.0")
    (locations.resources(root) / "share" / "ColTabs.Lithoscope").write_text("someone's own")
    return root


def test_install_adds_every_part(plugin, own_settings):
    share = locations.resources(plugin.folder) / "share"
    index = read_keys(share / "LithoscopeAttribs" / "index")
    assert len(index) == 12
    assert list(index) == sorted(index)
    assert list(index.values())[-2:] == ["template.attr", "classify.attr"]
    assert all(read_keys(share / "LithoscopeAttribs" / file)["Type"] == "3D" for file in index.values())
    programs = [next(iter(entry)) for entry in read_paragraphs(share / "BatchPrograms.Lithoscope")]
    assert programs == [str(plugin.command("study")), str(plugin.command("workbench"))]
    tables = {
        value for key, value in read_keys(share / "ColTabs.Lithoscope").items() if key.endswith(".Name")
    }
    assert {f"Lithoscope {name}" for name in ("probability", "facies", "fluid factor", "template")} <= tables
    settings = read_keys(own_settings / "settings_python")
    assert settings["PythonIDE.Command"] == str(plugin.command("workbench"))
    assert bytes.fromhex(settings["PythonIDE.ToolTip"]) == b"Lithoscope"


def test_every_set_comes_on_request_and_every_script_always(cli, plugin):
    before = state(plugin.scripts)
    cli("opendtect", "install", "--into", plugin.folder, "--all-sets")
    index = read_keys(locations.data_folder(plugin.folder) / "LithoscopeAttribs" / "index")
    assert all(any(each.title in title for title in index) for each in operations.available().values())
    assert state(plugin.scripts) == before
    assert installer.installed().all_sets


@pytest.mark.parametrize("settings", [None, OWN_IDE])
def test_installing_twice_is_harmless_and_uninstall_restores_every_byte(cli, folder, own_settings, settings):
    if settings:
        (own_settings / "settings_python").write_bytes(settings)
    before = state(folder, own_settings)
    assert cli("opendtect", "install", folder, "--toolbar").exit_code == 0
    once = state(folder, own_settings)
    assert cli("opendtect", "install", folder).exit_code == 0
    assert state(folder, own_settings) == once != before
    assert cli("opendtect", "uninstall").exit_code == 0
    assert state(folder, own_settings) == before
    assert "not installed" in cli("opendtect", "uninstall").output


def test_the_users_own_command_keeps_its_slot(cli, folder, own_settings):
    file = own_settings / "settings_python"
    file.write_bytes(OWN_IDE)
    assert "spyder" in cli("opendtect", "install", folder).output
    assert file.read_bytes() == OWN_IDE


def test_uninstall_leaves_what_the_user_has_set_since(cli, folder, own_settings):
    cli("opendtect", "install", folder)
    file = own_settings / "settings_python"
    file.write_bytes(OWN_IDE)
    cli("opendtect", "uninstall")
    assert file.read_bytes() == OWN_IDE


def test_without_a_host_install_says_what_to_do(cli, tmp_path):
    assert "OpendTect was not found" in cli("opendtect", "install").output
    assert "not an OpendTect installation" in cli("opendtect", "install", tmp_path).output


def test_version_7_gets_its_files_in_its_data_folder(cli, tmp_path):
    for name in ("relinfo", "data"):
        (locations.resources(tmp_path / "od") / name).mkdir(parents=True)
    assert (
        "only from its own folder"
        in cli("opendtect", "install", tmp_path / "od", "--into", tmp_path / "mine").output
    )
    assert cli("opendtect", "install", tmp_path / "od").exit_code == 0
    assert (locations.resources(tmp_path / "od") / "data" / "LithoscopeAttribs" / "index").is_file()
    assert not (locations.resources(tmp_path / "od") / "share").exists()


def test_a_folder_that_only_seems_writable_gives_way_to_the_users(cli, folder, tmp_path, monkeypatch):
    def touch(path, **options):
        if path.is_relative_to(folder):
            raise PermissionError(13, "Access is denied")
        return allowed(path, **options)

    allowed = Path.touch
    monkeypatch.setattr(Path, "touch", touch)
    monkeypatch.setenv("OD_USER_PLUGIN_DIR", str(tmp_path / "mine"))
    assert f"Installed in {tmp_path / 'mine'}" in cli("opendtect", "install", folder).output


def test_settings_are_where_the_host_has_them_on_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(locations.sys, "platform", "win32")
    monkeypatch.delenv("DTECT_SETTINGS")
    (tmp_path / "network").mkdir()
    homes = {name: tmp_path / name for name in ("DTECT_WINHOME", "DTECT_HOME", "HOME")}
    for name, value in {**homes, "HOMEDRIVE": tmp_path, "HOMEPATH": f"{os.sep}network"}.items():
        monkeypatch.setenv(name, str(value))
    for name, home in homes.items():
        assert locations.settings_folder() == home / ".od"
        monkeypatch.delenv(name)
    assert locations.settings_folder() == tmp_path / "network" / ".od"


def test_a_conda_environment_without_its_activation_is_started_directly(tmp_path, monkeypatch):
    python = tmp_path / ".conda" / "envs" / "mine" / "python.exe"
    python.parent.mkdir(parents=True)
    monkeypatch.setattr(scripts.sys, "platform", "win32")
    monkeypatch.setattr(scripts.sys, "executable", str(python))
    named = str(scripts.interpreter_for(tmp_path))
    assert "python" not in named
    assert named.lower() == str(python).lower()
    (tmp_path / ".conda" / "Scripts").mkdir()
    (tmp_path / ".conda" / "Scripts" / "activate.bat").touch()
    assert str(scripts.interpreter_for(tmp_path)) == str(python)


@pytest.mark.parametrize(
    ("system", "place"),
    [
        ("linux", "OpendTect/{}"),
        ("win32", "Program Files/OpendTect/{}"),
        ("darwin", "Applications/OpendTect/{}.app/Contents"),
    ],
)
def test_the_newest_host_is_found_on_each_system(tmp_path, monkeypatch, system, place):
    monkeypatch.setattr(locations.Path, "home", lambda: tmp_path)
    monkeypatch.setattr(locations.shutil, "which", lambda name: None)
    monkeypatch.setattr(locations.sys, "platform", system)
    monkeypatch.setenv("ProgramFiles", str(tmp_path / "Program Files"))
    monkeypatch.delenv("PYTHONPATH", raising=False)
    newest, _ = (make_host(tmp_path / place.format(version)) for version in ("9010.0.0", "908.1.0"))
    assert locations.find_installation().root == newest


def test_doctor_names_each_broken_link_and_its_mend(cli, folder, plugin):
    (plugin.scripts / "avo_2_stacks.py").write_text("raise SystemExit('no Lithoscope here')")
    result = cli("opendtect", "doctor", folder, "--into", plugin.folder)
    lines = {line[6:].partition(":")[0]: line for line in result.output.splitlines()}
    assert result.exit_code == 1
    assert lines["OpendTect"].startswith("ok")
    assert "avo_2_stacks.py. Run 'lithoscope opendtect install'" in lines["Lithoscope's files"]
    assert "no Lithoscope here" in lines["Attribute scripts"]
    assert "Set OD_USER_PLUGIN_DIR" in lines["Plugin folder"]
    assert "WMPlugins" in lines["External Attribute plugin"]
    assert "DTECT_DATA" in lines["Data root"]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for a browser is a shell script")
def test_a_failed_study_from_the_menu_opens_its_message(plugin, tmp_path, monkeypatch):
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\ncat "${{1#file://}}" > "{tmp_path}/shown"\n')
    browser.chmod(0o755)
    monkeypatch.setenv("BROWSER", str(browser))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert subprocess.call([plugin.command("study"), tmp_path / "my study.toml"]) == 1
    assert "my study.toml does not exist" in (tmp_path / "shown").read_text()


def test_what_the_menu_starts_loses_the_hosts_qt_and_learns_the_survey(tmp_path, own_settings, monkeypatch):
    (tmp_path / "F3").mkdir()
    (tmp_path / "F3" / ".survey").touch()
    (own_settings / "survey").write_text("F3\n")
    monkeypatch.setenv("DTECT_DATA", str(tmp_path))
    inherited = {
        "LD_LIBRARY_PATH": os.pathsep.join([str(tmp_path / "od" / "bin"), "mine"]),
        "QT_PLUGIN_PATH": "x",
    }
    assert launch.own_environment(inherited, tmp_path / "od") == {
        "LD_LIBRARY_PATH": "mine",
        "DTECT_APPL": str(tmp_path / "od"),
        "LITHOSCOPE_SURVEY": "F3",
    }
