import os

import pytest

from edge_client.errors import StoreError
from edge_client.settings import Settings, WearerSettings

pytestmark = pytest.mark.skipif(os.name != "posix", reason="links need a privilege on Windows")


@pytest.mark.parametrize("before", ["# mine\n", ""])
def test_linked_settings_are_written_where_the_link_leads(tmp_path, before):
    link, target = tmp_path / "settings.toml", tmp_path / "dotfiles" / "vitaledge.toml"
    target.parent.mkdir()
    if before:
        target.write_text(before)
    link.symlink_to("dotfiles/vitaledge.toml")

    Settings(link).write("wearer", WearerSettings(zone="Europe/Oslo"))

    assert link.is_symlink()
    assert target.read_text().startswith(before)
    assert "Europe/Oslo" in target.read_text()
    assert target.stat().st_mode & 0o777 == 0o600


def test_a_link_into_a_missing_folder_is_an_error_and_stays(tmp_path):
    link = tmp_path / "settings.toml"
    link.symlink_to(tmp_path / "unmounted" / "vitaledge.toml")

    with pytest.raises(StoreError, match="cannot write"):
        Settings(link).write("wearer", WearerSettings(zone="UTC"))
    assert link.is_symlink()
