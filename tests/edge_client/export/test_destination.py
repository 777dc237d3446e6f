import os
import stat

import pytest

from edge_client.errors import InputError
from edge_client.export.destination import destination


def write(path):
    with destination(path) as stream:
        stream.write("new")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_private_file_stays_private_while_and_after_it_is_replaced(tmp_path):
    path = tmp_path / "out.csv"
    path.touch(0o600)
    with destination(path) as stream:
        assert stat.S_IMODE(os.fstat(stream.fileno()).st_mode) == 0o600
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_the_longest_name_is_written(tmp_path):
    write(path := tmp_path / ("n" * 255))
    assert path.read_text() == "new"


@pytest.mark.parametrize("name", ["n" * 256, "loop", "missing/out.csv"], ids=lambda name: name[:7])
def test_a_path_that_cannot_be_written_is_named(tmp_path, name):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(InputError, match="cannot be written"):
        write(tmp_path / name)
    assert list(tmp_path.iterdir()) == [tmp_path / "loop"]
