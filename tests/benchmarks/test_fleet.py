from benchmarks.fleet import Fault, run_fleet
from health_protocol.times import HOUR_MS


def test_devices_on_a_bad_network_store_every_sample_exactly_once(stack, tmp_path):
    results = run_fleet(stack.deployment, tmp_path, devices=3, span_ms=6 * HOUR_MS)

    assert {fault for result in results for fault in result.faults} == set(Fault)
    for result in results:
        assert result.samples.is_exact, result.samples
        assert result.samples.returned == 6 * 720
        assert result.roll_ups_match
