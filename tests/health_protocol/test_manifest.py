import pytest

from health_protocol.manifest import version_order


@pytest.mark.parametrize("version", ["1.10.0", "1.10.0rc1", "1.10.0.dev2", "1.10.0+local"])
def test_a_version_is_ordered_by_its_three_numbers(version):
    assert version_order(version) == (1, 10, 0) > version_order("1.9.0")
