from edge_client.activity.context import Context, evidence_of

SURELY_FIRST, RATHER_SECOND, BARELY_SECOND = (
    evidence_of(logits, 1) for logits in ([9.0, 0.0], [0.0, 1.5], [0.0, 0.1])
)


def shown(*windows):
    context = Context()
    return [context.update(5000 * number, evidence) for number, evidence in enumerate(windows)]


def test_one_doubtful_window_does_not_break_a_spell():
    assert shown(SURELY_FIRST, RATHER_SECOND, SURELY_FIRST) == [0, 0, 0]


def test_even_a_faint_change_shows_by_its_third_window_and_stays():
    assert shown(*[SURELY_FIRST] * 50, *[BARELY_SECOND] * 4)[-4:] == [0, 0, 1, 1]


def test_a_gap_ends_the_context():
    context = Context()
    context.update(0, SURELY_FIRST)
    assert context.update(60_000, BARELY_SECOND) == 1
