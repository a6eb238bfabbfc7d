"""Look for answers on which a listing runs to its end and gives the most results."""

from collections.abc import Iterator

from asprinted.syntax import tree as t
from asprinted.verify.scaffold.probe import Plan, Probe, Subject

_RUNS = 250
_STEPS_OF_A_LONG_RUN = 5_000_000
_STEPS = 500_000
_STEPS_GIVEN_RESULTS = 80_000


def _changes(probe: Probe) -> Iterator[Plan]:
    """Plans that differ by one reply. The latest question is the likeliest cause of a failure."""
    plan = probe.plan
    if probe.result.status == "stopped" and not plan.cont:
        yield plan._replace(cont=True)
    for slot, options in reversed(probe.options.items()):
        now = plan.first.get(slot, options[0])
        firsts = [plan._replace(first={**plan.first, slot: r}) for r in options if r != now]
        exits = [] if probe.ran else probe.exits.get(slot, [])
        lasts = [plan._replace(last={**plan.last, slot: reply}) for reply in exits]
        # "Again?" should get N at once, but a list some values before its end mark.
        yield from [*firsts, *lasts] if now.fixed else [*lasts, *firsts]


def _climb(subject: Subject, plan: Plan) -> tuple[tuple[int, ...], Probe]:
    wanted = subject.survey.result_positions()

    def score(probe: Probe) -> tuple[int, ...]:
        results = len(wanted & probe.shown.keys())
        if probe.ran and (results or not wanted):
            return 1, results
        return 0, results, len(probe.lines), probe.ran

    best = Probe(subject, plan)
    runs, steps = 1, best.steps
    changes = _changes(best)
    while score(best) != (1, len(wanted)) and runs < _RUNS:
        if steps > (_STEPS_GIVEN_RESULTS if any(score(best)[:2]) else _STEPS):
            break
        if (change := next(changes, None)) is None:
            break
        probe = Probe(subject, change)
        runs, steps = runs + 1, steps + probe.steps
        if score(probe) > score(best):
            best, changes = probe, _changes(probe)
    return score(best), best


def _without_retries(probe: Probe) -> Probe:
    """Where the listing asked again until it liked the answers, give it those at once."""
    taken = {
        (ask.position, n): item.reply
        for ask in probe.asks
        for n, item in enumerate(ask.items)
        if (ask.position, n) in probe.exits and not probe.survey.loops.get(ask.position)
    }
    if not probe.ran or not taken or probe.plan.last:
        return probe
    direct = Probe(probe.subject, probe.plan._replace(first={**probe.plan.first, **taken}))
    same = (
        direct.ran and probe.survey.result_positions() & probe.shown.keys() <= direct.shown.keys()
    )
    return direct if same and len(direct.asks) < len(probe.asks) else probe


def best_run(subject: Subject) -> Probe:
    score, best = _climb(subject, Plan())
    nodes = subject.survey.nodes
    unasked = any(isinstance(nodes[at], t.Input) for at in nodes.keys() - best.asked.keys())
    if best.steps > best.plan.steps and unasked:
        # A long calculation hides the questions after it. One run is all that we can afford.
        patient = Probe(subject, best.plan._replace(loops=True, steps=_STEPS_OF_A_LONG_RUN))
        if patient.ran:
            return patient
    if not score[0] and best.asks:
        # It may be one of those that ask again for ever.
        other, looping = _climb(subject, Plan(loops=True))
        best = looping if other[0] else best
    return _without_retries(best)
