from click.testing import CliRunner

from edge_client.cli import main
from edge_client.doctor.surroundings import bluetooth_fix
from edge_client.errors import VitalEdgeError
from edge_client.sensors.bluetooth import Found


def test_scan_gives_each_sensors_option_and_keeps_its_name_as_text(monkeypatch):
    found = [Found("AA", "Lamp", [], -30), Found("BB", "H10\x1b[2J", ["strap"], -50)]
    monkeypatch.setattr("edge_client.sensors.bluetooth.scan", lambda *_: found)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)

    result = CliRunner().invoke(main, ["scan"])

    assert result.stdout.split() == ["--strap", "BB", "H10\\x1b[2J", "(-50", "dBm)"]
    assert "vitaledge monitor --strap BB" in result.stderr
    assert "Lamp" in CliRunner().invoke(main, ["scan", "--all"]).stdout


def test_scan_says_how_to_turn_bluetooth_on(monkeypatch):
    def unavailable(*_):
        raise VitalEdgeError("Bluetooth is not available")

    monkeypatch.setattr("edge_client.sensors.bluetooth.scan", unavailable)
    monkeypatch.setattr("serial.tools.list_ports.comports", list)

    result = CliRunner().invoke(main, ["scan"])

    assert result.exit_code == 1
    assert f"Bluetooth is not available. {bluetooth_fix()}" in result.stderr
