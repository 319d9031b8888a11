import pytest

from scfsol.evaluate.statuses import explain


@pytest.mark.parametrize(
    ("status", "own", "whose"),
    [
        ("partner_no_binary", "no_binary", "another solid"),
        ("binary_at_bound", "at_bound", "the solid alone"),
        ("partner_binary_too_few_points", "too_few_points", "another solid"),
    ],
)
def test_a_mixture_explains_the_status_that_it_passes_on(status, own, whose):
    cause, remedy = explain(status)
    assert whose in cause and cause.endswith(explain(own).cause) and remedy == explain(own).remedy
