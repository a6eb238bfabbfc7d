"""The verdict on one quantity of one example. `docs/reference/verify.md` states the rules."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from asprinted.verify.case.figures import Claim, Difference, Figure, Floats, flat_positions
from asprinted.verify.case.model import Example, Quantity
from asprinted.verify.results.evidence import Evidence, Verdict
from asprinted.verify.results.own_rounding import own_rounding
from asprinted.verify.results.report import KnownDifference, Mismatch, QuantityReport, Values
from asprinted.verify.results.values import (
    BINARY64_SLACK,
    Outcome,
    Value,
    allowance,
    blur,
    describe_pair,
    describe_shape,
    gap,
    position,
    shaped_like,
    subscript,
)

Mask = NDArray[np.bool_]

# The first of these that gives a quantity must match the paper's digits exactly.
_PRECEDENCE = ("original", "port", "companion")


def _rule(figure: Figure) -> str:
    if figure.bound:
        return "at most, in size"
    if figure.tolerance:
        return "within its tolerance"
    return f"{figure.rule} to its digits"


def _misses(figure: Figure, numbers: Floats, margin: Floats | float) -> Mask:
    """Where `numbers`, give or take `margin`, would not print as `figure`."""
    target, unit = figure.values, figure.units
    fuzz = np.minimum(BINARY64_SLACK * np.abs(target), unit / 100)
    with np.errstate(invalid="ignore", over="ignore"):
        if figure.bound:
            hits = np.abs(numbers) <= target + margin + fuzz
        elif figure.tolerance:
            hits = np.abs(numbers - target) <= figure.tolerance.width(target) + margin + fuzz
        elif figure.rule == "cut":
            beyond = np.where(target == 0, np.abs(numbers), (numbers - target) * np.sign(target))
            hits = (beyond + fuzz >= -margin) & (beyond + fuzz < unit + margin)
        else:
            hits = np.abs(numbers - target) <= unit / 2 + margin + fuzz
    misses: Mask = ~hits & ~np.isnan(target)
    return misses


def _spread(figure: Figure, indices: Sequence[int], size: int) -> Figure:
    """A difference's figures at their places among `size`, the rest blank."""
    texts = [""] * size
    for index, text in zip(indices, figure.texts, strict=True):
        texts[index] = text
    return replace(figure, texts=tuple(texts), shape=(size,))


class _Comparison:
    """The witnesses' values, brought to one shape, and the mismatches found among them."""

    def __init__(self, quantity: Quantity, values: Mapping[str, Value], figure: Figure | None):
        self.name, self.tolerance = quantity.name, quantity.tolerance
        self.mismatches: list[Mismatch] = []
        self.values: dict[str, Value] = {}
        self.blur, self.no_digits_left = 0.0, False
        shapes = [("paper", figure.shape)] if figure else []
        shapes += [(w, v.shape) for w, v in sorted(values.items(), key=lambda item: item[1].loose)]
        owner, self.shape = shapes[0] if shapes else ("", ())
        self.size = int(np.prod(self.shape))
        for witness in sorted(values, key=_PRECEDENCE.index):
            if value := shaped_like(values[witness], self.shape):
                self.values[witness] = value
            else:
                mine, theirs = describe_shape(values[witness].shape), describe_shape(self.shape)
                self.fail(f"the {witness} gives {mine}, and the {owner} {theirs}")
        # Where a known difference sets a witness apart from the others.
        self.apart = {w: np.zeros(self.size, dtype=bool) for w in (*_PRECEDENCE, "paper")}

    def fail(self, message: str) -> None:
        self.mismatches.append(Mismatch(message))

    def fail_at(self, wrong: Mask, index: int, message: str) -> None:
        more = f" ({wrong.sum()} of {self.size} values differ)" if wrong.sum() > 1 else ""
        self.mismatches.append(Mismatch(message + more, position(index, self.shape)))

    def misses(self, figure: Figure, witnesses: Sequence[str]) -> dict[str, Mask]:
        """Where each witness misses `figure`. All but the first are allowed the tolerance."""
        found = {}
        for witness in witnesses:
            first, value = self.values[witnesses[0]], self.values[witness]
            if witness == witnesses[0]:
                coarse = value.slack > figure.units * 1.001  # It shows fewer digits than the paper.
                numbers = np.where(coarse, value.centre, value.numbers)
                found[witness] = _misses(figure, numbers, np.where(coarse, value.slack, 0))
            else:
                margin = value.slack + allowance(first, value, self.tolerance)
                found[witness] = _misses(figure, value.centre, margin)
        return found

    def hold(self, figure: Figure, misses: Mapping[str, Mask], says: str) -> None:
        for witness, wrong in misses.items():
            if wrong.any():
                index = int(wrong.argmax())
                unit = f" × {figure.scale:g}" if figure.scale != 1 else ""
                given = self.values[witness].text(index)
                expected = f"{figure.texts[index]}{unit} ({_rule(figure)})"
                self.fail_at(wrong, index, f"{says} {expected}, {witness} {given}")

    def agree(
        self, names: tuple[str, str], a: Value, b: Value, allowed: Floats, skip: Mask
    ) -> None:
        distance = gap(a, b)
        wrong = (distance > allowed) & ~skip
        if wrong.any():
            index = int(np.where(wrong, distance - allowed, 0).argmax())
            message = describe_pair(names, a, b, index, allowed[index])
            listing, port = (b, a) if names[0] == "port" else (a, b)
            rounding = (
                own_rounding(self.name, listing, port) if {*names} <= {*_PRECEDENCE} else None
            )
            if rounding:
                message += f". {rounding.advice}"
            self.fail_at(wrong, index, message)

    def check_pairs(self) -> None:
        """Compare each listing with the port, or with the other listing if there is no port."""
        for first, second in itertools.combinations(self.values, 2):
            if "port" in (first, second) or "port" not in self.values:
                a, b = self.values[first], self.values[second]
                skip = self.apart[first] | self.apart[second]
                self.agree((first, second), a, b, allowance(a, b, self.tolerance), skip)
                self._note_blur(a, b)

    def _note_blur(self, a: Value, b: Value) -> None:
        """Agreement within a large rounding error says little, and the report must own that."""
        noise, no_digits_left = blur(a, b)
        self.blur, self.no_digits_left = (
            max(self.blur, noise),
            self.no_digits_left or no_digits_left,
        )

    def check_figure(self, figure: Figure) -> None:
        misses = self.misses(figure, list(self.values))
        for witness, wrong in misses.items():
            excused = self.apart["paper"].copy()
            # Where a listing is known to differ from the rest, the paper may side with either.
            for odd in misses:
                side = [other for other in misses if other != odd] if witness == odd else [odd]
                if side:
                    excused |= self.apart[odd] & ~np.any([misses[w] for w in side], axis=0)
            misses_left = {witness: wrong & ~excused}
            self.hold(figure, misses_left, "paper")

    def check_difference(self, difference: Difference, figure: Figure | None) -> None:
        """A known difference holds only while both sides stay as stated, and apart."""
        odd = difference.witness
        indices = flat_positions(difference.at, self.shape)
        if indices is None or len(indices) != len(difference.printed.texts):
            self.fail(f"a known difference does not fit {describe_shape(self.shape)}")
            return
        printed = _spread(difference.printed, indices, self.size)
        computed = _spread(difference.computed, indices, self.size)
        named = ~np.isnan(printed.values)
        self.apart[odd] |= named
        others = [witness for witness in self.values if witness != odd]
        self.hold(computed, self.misses(computed, others), "known difference expects")
        if odd == "paper" and figure:
            wrong = named & (figure.values != printed.values)
            if wrong.any():
                i = int(wrong.argmax())
                message = f"known difference expects {printed.texts[i]}, paper {figure.texts[i]}"
                self.fail_at(wrong, i, message)
            printed = figure
        elif odd in self.values:
            self.hold(printed, self.misses(printed, [odd]), "known difference expects")
        if others:
            gone = named & ~self.misses(printed, others[:1])[others[0]]
            if gone.any() if difference.at else (gone == named).all():
                message = (
                    f"the known difference is not there: the {others[0]} agrees with the {odd}"
                )
                self.fail_at(gone, int(gone.argmax()), message)

    def check_identity(self, claim: Claim, outcomes: Mapping[str, Outcome]) -> Value | None:
        """Compare every witness with the other quantity, and return that if it is given."""
        for witness in ("port", "original", "companion"):
            outcome = outcomes.get(witness)
            if outcome and claim.equals in outcome.unread:
                self.fail(f"{witness}: {outcome.unread[claim.equals]}")
            if outcome and claim.equals in outcome.values:
                break
        else:
            return None
        other = shaped_like(outcome.values[claim.equals], self.shape)
        if other is None:
            self.fail(f"{claim.equals} does not have {describe_shape(self.shape)}")
            return None
        for name, value in self.values.items():
            allowed = allowance(value, other, claim.tolerance)
            if self.tolerance and {name, witness} != {"port"}:
                allowed = allowed + self.tolerance.width(value.numbers)
            self.agree((name, claim.equals), value, other, allowed, self.apart[name])
        return other


def _evidence(
    verdict: Verdict, claim: Claim | None, checked: bool, differences: Sequence[Difference]
) -> Evidence:
    """`checked` says that the paper's claim was compared with something."""
    if verdict == Verdict.KNOWN and any(difference.open for difference in differences):
        return Evidence.OPEN
    if verdict not in (Verdict.REPRODUCED, Verdict.AFTER_ERRATA):
        return Evidence(verdict)
    if not claim or not checked:
        return Evidence.AGREES
    if claim.calibrated:
        return Evidence.CALIBRATED
    return Evidence.REPRODUCED if claim.figure else Evidence.AGREES


def judge(
    quantity: Quantity, example: Example, outcomes: Mapping[str, Outcome], *, errata: bool
) -> QuantityReport:
    """Compare all that gives `quantity`. `errata` says that the original needed its errata."""
    name = quantity.name
    values = {w: outcome.values[name] for w, outcome in outcomes.items() if name in outcome.values}
    claim = example.paper.get(name)
    figure = claim.figure if claim else None
    comparison = _Comparison(quantity, values, figure)
    for witness, outcome in outcomes.items():
        if name in outcome.unread:
            comparison.fail(f"{witness}: {outcome.unread[name]}")
    differences = [difference for difference in example.differences if difference.quantity == name]
    other = None
    if comparison.values:
        for difference in differences:
            comparison.check_difference(difference, figure)
        comparison.check_pairs()
        if figure:
            comparison.check_figure(figure)
        elif claim:
            other = comparison.check_identity(claim, outcomes)

    if comparison.mismatches:
        verdict = Verdict.DIFFERS
    elif len(comparison.values) < (1 if figure or other else 2):
        verdict = Verdict.NOT_RUN
    elif differences:
        verdict = Verdict.KNOWN
    elif comparison.no_digits_left and not claim:
        verdict = Verdict.NOT_RUN
    else:
        verdict = Verdict.AFTER_ERRATA if errata and "original" in values else Verdict.REPRODUCED
    shown = {w: comparison.values.get(w, value).reported() for w, value in values.items()}
    if figure:
        texts = tuple(f"≤{text}" if figure.bound and text else text for text in figure.texts)
        shown = {"paper": Values(figure.shape, tuple(figure.values.tolist()), texts), **shown}
    return QuantityReport(
        name,
        quantity.label,
        verdict,
        _evidence(verdict, claim, bool(figure or other), differences),
        shown,
        place=claim.place if claim else "",
        rule=_rule(figure) if figure else f"equals {claim.equals}" if claim else "",
        equal_to=other.reported() if other else None,
        scale=figure.scale if figure else 1.0,
        paper_tolerance=claim.tolerance if claim else None,
        tolerance=quantity.tolerance,
        blur=0.0 if comparison.mismatches else comparison.blur,
        known=tuple(KnownDifference(d.witness, d.at, d.cause, d.open) for d in differences),
        mismatches=tuple(comparison.mismatches),
        calibration=claim.calibrated if claim else "",
    )


def describe_mismatch(name: str, mismatch: Mismatch) -> str:
    return f"{name}{subscript(mismatch.at)}: {mismatch.message}"
