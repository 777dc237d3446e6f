from health_protocol.times import HOUR_MS

PATH = "/health/metrics"


def anomalous(device, time_ms, score=0.8, **metrics):
    usual = {"heartRate": 150, "anomalyScore": score, "isAnomalous": True}
    return device.plain(time_ms, **usual | metrics)


def test_a_run_of_single_anomalous_samples_is_one_message(cloud, wearer, device, carer):
    for _ in range(8):
        device.post(PATH, anomalous(device, cloud.now_ms)).ok()
        cloud.wait(2)

    assert len(wearer.all(PATH, anomaliesOnly="true")) == 8
    (raised,) = wearer.all("/health/alerts")
    assert (raised["kind"], raised["severity"]) == ("heart_rate", "WARNING")
    assert len(carer.notices) == len(cloud.feed) == 1


def test_an_episode_that_gets_worse_alerts_again_and_a_later_one_is_new(cloud, wearer, device):
    start_ms = cloud.now_ms - HOUR_MS
    for minutes, score in ((0, 0.8), (1, 0.95), (2, 0.8), (30, 0.8)):
        device.post(PATH, anomalous(device, start_ms + minutes * 60_000, score)).ok()

    later, worse, first = wearer.all("/health/alerts")
    assert [a["severity"] for a in (first, worse, later)] == ["WARNING", "CRITICAL", "WARNING"]
    assert first["episodeId"] == worse["episodeId"] != later["episodeId"]


def test_repeats_and_earlier_samples_join_the_episode(cloud, wearer, device):
    samples = [
        anomalous(device, cloud.now_ms - seconds * 1000, spO2=85) for seconds in range(0, 100, 5)
    ]
    for batch in (samples[:10], samples, samples[5:]):
        device.post(PATH, batch).ok()
    assert [raised["kind"] for raised in wearer.all("/health/alerts")] == ["spo2"]


def test_without_consent_only_a_critical_sample_leaves_a_trace(cloud):
    wearer = cloud.person()
    device = wearer.pair()
    device.post(
        PATH, [anomalous(device, cloud.now_ms - HOUR_MS), anomalous(device, cloud.now_ms, 0.95)]
    ).ok()
    assert [raised["severity"] for raised in wearer.all("/health/alerts")] == ["CRITICAL"]
    assert wearer.all(PATH) == []
