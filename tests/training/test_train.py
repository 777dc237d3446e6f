import sys

import pytest
from click.testing import CliRunner

from training.__main__ import main

RECIPES = ["activity", "anomaly", "chest", "falls", "sleep"]


@pytest.fixture(autouse=True)
def _no_recordings(tmp_path, monkeypatch):
    """So that nothing can be trained, and no released model overwritten."""
    monkeypatch.setenv("VITALEDGE_DATA", str(tmp_path))


@pytest.mark.parametrize("command", [*(f"train {name}" for name in RECIPES), "evaluate alerts"])
def test_a_seed_that_no_generator_takes_is_refused(command):
    result = CliRunner().invoke(main, [*command.split(), "--seed", "-1"])
    assert (result.exit_code, "--seed" in result.stderr) == (2, True)


@pytest.mark.parametrize("recipe", RECIPES)
def test_a_folder_that_cannot_be_made_is_refused_before_any_training(tmp_path, recipe):
    (tmp_path / "file").touch()
    result = CliRunner().invoke(main, ["train", recipe, "--out", str(tmp_path / "file" / "model")])
    assert (result.exit_code, "cannot write" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("command", "module"),
    [
        ("train sleep", "training.sleep.fitting"),
        ("study train wisdm", "training.studies.report"),
    ],
)
@pytest.mark.parametrize(("package", "explained"), [("keras.layers", True), ("ours", False)])
def test_a_missing_tool_says_how_to_install_it(monkeypatch, command, module, package, explained):
    class Lacking:
        def __getattr__(self, name):
            raise ModuleNotFoundError(name=package)

    monkeypatch.setitem(sys.modules, module, Lacking())
    result = CliRunner().invoke(main, command.split())
    assert (result.exit_code, "make setup-dev" in result.stderr) == (1, explained)
