"""`vitaledge scan`."""

import click


@click.command("scan")
@click.option(
    "--seconds",
    type=click.IntRange(1, 300),
    default=8,
    show_default=True,
    help="How long to listen.",
)
@click.option("--all", "everything", is_flag=True, help="List every Bluetooth device in range.")
def command(seconds: int, everything: bool) -> None:
    """Find Bluetooth sensors and USB serial ports.

    Put the sensor on first: most wake only on skin, and hide while a phone is connected to them.

    \b
    Example:
      vitaledge scan --seconds 15
    """
    from serial.tools.list_ports import comports

    from edge_client.errors import VitalEdgeError
    from edge_client.files.faults import printable
    from edge_client.sensors.bluetooth import scan
    from edge_client.sensors.choice import BLUETOOTH_PROFILES

    def show(kind: str, device: str, about: str) -> None:
        click.echo(printable(f"{kind:<11}{device:<20} {about}"))

    ports = [port for port in comports() if port.vid is not None]
    for port in ports:
        show("--desk", port.device, f"{port.description} (a USB serial port)")
    click.echo(f"Listening for Bluetooth sensors for {seconds} s...", err=True)
    try:
        found = scan(BLUETOOTH_PROFILES, seconds)
    except VitalEdgeError as error:
        from edge_client.doctor.surroundings import bluetooth_fix

        raise VitalEdgeError(f"{error}. {bluetooth_fix()}") from error
    for device in found:
        for option in [f"--{kind}" for kind in device.kinds] or ["other"] * everything:
            show(option, device.address, f"{device.name or 'no name'} ({device.signal_dbm} dBm)")
    if nearest := next((device for device in found if device.kinds), None):
        start = f"vitaledge monitor --{nearest.kinds[0]} {nearest.address}"
        click.echo(f"If the nearest is yours: {start}", err=True)
    else:
        click.echo(
            "No Bluetooth sensor was found. Wear it, wet a strap's electrodes, and disconnect it "
            "from any phone or watch. --all lists every device.",
            err=True,
        )
