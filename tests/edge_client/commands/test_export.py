import csv
import io
import json

import pytest
from click.testing import CliRunner

from edge_client.cli import main
from edge_client.readings import Channel
from health_protocol.alerts import Alert, AlertKind, Severity
from health_protocol.samples import Activity, Sample
from tests.edge_client.files.samples import PULSES, Read

FORMULA = '=HYPERLINK("x")'


@pytest.fixture
def filled(home, store):
    samples = [Sample(t, 5, 3600, int(bpm), 97.5, 4, activity=Activity.WALK) for t, bpm in PULSES]
    alert = Alert.raised(PULSES[0][0], AlertKind.SPO2, Severity.WARNING, FORMULA)
    store.record(samples, [alert])
    return home


def export(*arguments):
    return CliRunner().invoke(main, ["export", *map(str, arguments)])


@pytest.mark.parametrize("name", ["out.csv", "out.jsonl"])
def test_an_export_reads_back_in(filled, tmp_path, name):
    assert export(tmp_path / name).stderr == "Exported 6 rows.\n"
    read = Read(tmp_path / name)
    assert read.pulses == [(time_ms, int(bpm)) for time_ms, bpm in PULSES]
    assert (read.values(Channel.SPO2), read.values(Channel.STEPS)) == ([97.5] * 6, [4] * 6)
    assert (read.values(Channel.UTC_OFFSET_S), read.notes) == ([3600], "")


def test_a_range_includes_its_start_and_not_its_end(filled):
    result = export("--from", "2025-03-14T09:05:05Z", "--to", "2025-03-14T09:05:10Z")
    assert result.stdout.splitlines()[1:] == ["2025-03-14T10:05:05+01:00,62.0,97.5,4,Walk,,,,"]


def test_text_that_a_spreadsheet_would_run_stays_text(filled):
    (row,) = csv.DictReader(io.StringIO(export("--what", "alerts").stdout))
    assert row["message"] == f"'{FORMULA}"
    assert json.loads(export("--what", "alerts", "--format", "jsonl").stdout)["message"] == FORMULA


def test_summaries_are_brought_up_to_date(filled):
    (day,) = csv.DictReader(io.StringIO(export("--what", "summaries").stdout))
    assert (day["firstDay"], day["steps"]) == ("2025-03-14", "24")


def test_a_fhir_bundle_holds_the_heart_rates(filled, tmp_path):
    export(tmp_path / "bundle.json")
    entries = json.loads((tmp_path / "bundle.json").read_text())["entry"]
    assert sum("8867-4" in json.dumps(entry["resource"].get("code")) for entry in entries) == 6


def test_an_export_never_overwrites_the_store(filled, store):
    assert export(filled.store_file).exit_code == 2
    assert store.samples.count() == 6


def test_exporting_before_anything_is_stored_says_so_and_makes_nothing(home, tmp_path):
    assert "nothing is stored yet" in export(tmp_path / "out.csv").stderr
    assert list(tmp_path.iterdir()) == []


def test_a_watchs_export_is_not_overwritten_by_a_slip_of_the_command(filled, tmp_path):
    recording = tmp_path / "export.zip"
    recording.write_bytes(b"years of readings")

    result = export(recording)

    assert (result.exit_code, "vitaledge import" in result.stderr) == (2, True)
    assert recording.read_bytes() == b"years of readings"
    assert export(recording, "--format", "csv").exit_code == 0
