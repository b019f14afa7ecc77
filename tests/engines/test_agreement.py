from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import inputs_for, machines

from tapesim.engines import start


def snapshot(run):
    tapes = [(t.head, t.span, t.read(t.span.start - 3, t.span.stop + 3)) for t in run.tapes]
    return run.state, run.cost, tapes, run.reach, run.phase, run.operands, run.rule_counts


@settings(max_examples=150)
@given(st.data(), machines(with_events=True), st.booleans())
def test_random_tables(data, machine, within_phase):
    inputs = data.draw(inputs_for(machine))
    runs = [
        start(machine, inputs, engine=e, list_operands=True, count_rules=True)
        for e in ("native", "reference")
    ]
    for until in (0, 1, 7, 50, 50, 300):
        a, b = [(run.advance(until, within_phase=within_phase), snapshot(run)) for run in runs]
        assert a == b
