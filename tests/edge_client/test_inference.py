import json
import shutil

import numpy as np
import pytest

from edge_client import inference
from edge_client.assets import bundled
from edge_client.errors import ModelError
from edge_client.inference import METADATA_FILE, MODEL_FILE, Model, Models, StandardisedModel
from edge_client.pipeline import Pipeline
from edge_client.sensors.simulator import Simulator
from health_protocol.times import HOUR_MS

RELEASED = sorted(file.parent for file in bundled("models").glob(f"*/{MODEL_FILE}"))


@pytest.fixture
def copies(tmp_path):
    return shutil.copytree(bundled("models"), tmp_path / "models")


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.name)
def test_a_released_model_is_int8_has_a_card_and_judges_each_row_alone(folder):
    model, random = Model.load(folder), np.random.default_rng(0)
    inputs = [random.normal(size=(4, *shape)) for shape in model.metadata.input_shapes]

    together, alone = model.predict(*inputs), model.predict(*(x[3:] for x in inputs))

    assert all(np.array_equal(many[3:], one) for many, one in zip(together, alone, strict=True))
    assert (model.metadata.name, model.metadata.quantisation) == (folder.name, "int8")
    assert (folder / "README.md").exists()


@pytest.mark.parametrize("folder", RELEASED, ids=lambda folder: folder.name)
@pytest.mark.parametrize("count", [2, 32, 70])
def test_many_rows_at_once_give_exactly_what_each_gives_alone(folder, count):
    model, random = Model.load(folder), np.random.default_rng(1)
    inputs = [random.normal(size=(count, *shape)) for shape in model.metadata.input_shapes]

    alone = [model.predict(*(x[row : row + 1] for x in inputs)) for row in range(count)]

    for together, rows in zip(model.predict(*inputs), zip(*alone, strict=True), strict=True):
        assert np.array_equal(together, np.concatenate(rows))


@pytest.mark.parametrize("name", ["activity", "sleep", "falls"])
def test_standardising_while_quantising_gives_what_the_two_steps_give(name):
    model = Models()[name]
    stated = model.metadata.normalisation
    standard = np.random.default_rng(2).normal(scale=2, size=(100, len(stated["mean"])))
    raw = (standard * stated["deviation"] + stated["mean"]).astype(np.float32)

    folded = StandardisedModel(model, limit=3).predict(raw)

    # An input that lies on the edge between two of INT8's steps may be rounded either way.
    assert (folded == model.predict(standard.clip(-3, 3))[0]).all(axis=1).mean() >= 0.97


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"sha256": "0" * 64}, "checksum"),
        ({"inputShapes": [[3]]}, "shapes"),
        ({"formatVersion": 2}, "version 2.*upgrade"),
        ({"version": None}, "cannot load"),
    ],
)
def test_a_model_that_is_not_as_described_is_refused(copies, change, cause):
    file = copies / "activity" / METADATA_FILE
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    with pytest.raises(ModelError, match=cause):
        Model.load(file.parent)


def test_alerts_go_on_when_every_model_is_corrupt_and_the_result_says_so(copies, monkeypatch):
    for file in copies.glob(f"*/{MODEL_FILE}"):
        file.write_bytes(file.read_bytes()[:-1])
    monkeypatch.setattr(inference, "bundled", lambda _: copies)
    pipeline = Pipeline()

    # The simulated heart races at 15:00.
    outputs = pipeline.run(Simulator(14 * HOUR_MS, 16 * HOUR_MS))

    assert ("heart_rate", "CRITICAL") in {(a.kind, a.severity) for o in outputs for a in o.alerts}
    assert any("without the activity model" in note for note in pipeline.notes())
