"""pandas objects as arguments: read by their labels, and answered with labels.

pandas is never imported here. If the caller has not imported it, no argument can come from it.
"""

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ParamSpec, TypeVar

import numpy as np

from fishports import _checks
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import CATCH, COUNT, Axis, axis_named
from fishports.labels.parsing import listed, parse_all, parse_label, quoted, with_plus_named

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
Method = Callable[Arguments, Result]
# The names of a result's axes, as in "age year", or those of each of its fields.
Shape = str | Mapping[str, "Shape"]

RETURN_LAG = 4  # A year's return of salmon is set against the class released this many years ago.
_ORDERED = (Axis.AGE, Axis.YEAR, Axis.LENGTH)


def labelled(
    gives: Shape = "", names: Sequence[str] = (), **takes: str
) -> Callable[[Method[Arguments, Result]], Method[Arguments, Result]]:
    """Let a method take Series and DataFrames for the arguments in `takes`, whose axes it names.

    The first of them sets the labels, and the others are matched to those. For each axis in
    `names`, such as "age", the method is given the labels in a parameter such as `ages`.
    """

    def decorate(method: Method[Arguments, Result]) -> Method[Arguments, Result]:
        signature = inspect.signature(method)

        @functools.wraps(method)
        def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            if not any(map(_is_pandas, (*args, *kwargs.values()))):
                return method(*args, **kwargs)
            given = signature.bind(*args, **kwargs).arguments
            bare = [name for name in takes if _lacks_labels(given.get(name))]
            axes = _Axes()
            for position, (name, shape) in enumerate(takes.items()):
                if _is_pandas(given.get(name)):
                    given[name] = axes.take(name, given[name], shape.split(), leads=position == 0)
            axes.warn_of_unlabelled({name: given[name] for name in bare}, takes)
            axes.complete(given, names)
            result: Result = axes.label(method(**given), gives)  # type: ignore[call-arg]
            return result

        return wrapper

    return decorate


def elementwise(method: Method[Arguments, Result]) -> Method[Arguments, Result]:
    """`labelled` for a method whose arguments broadcast. The largest sets the labels."""
    signature = inspect.signature(method)

    @functools.wraps(method)
    def wrapper(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if not any(map(_is_pandas, (*args, *kwargs.values()))):
            return method(*args, **kwargs)
        given = signature.bind(*args, **kwargs).arguments
        tables = {name: value for name, value in given.items() if _is_pandas(value)}
        largest = max(tables.values(), key=np.ndim)
        shape = ["row", "column"][: largest.ndim]
        axes = _Axes(dict(zip(shape, largest.axes, strict=True)))
        for name, value in tables.items():
            if value.ndim == largest.ndim:
                given[name] = axes.take(name, value, shape)
            elif set(value.index) >= set(largest.index) and not value.index.equals(largest.columns):
                given[name] = axes.take(name, value, ["row"])[:, None]
            else:
                given[name] = axes.take(name, value, ["column"])
        result: Any = method(**given)  # type: ignore[call-arg]
        gives: Shape = " ".join(shape)
        first = result
        if dataclasses.is_dataclass(result):
            gives, first = dict.fromkeys(vars(result), gives), next(iter(vars(result).values()))
        answer: Result = axes.label(result, gives) if np.shape(first) == largest.shape else result
        return answer

    return wrapper


@dataclasses.dataclass
class _Axes:
    """The labels of each axis in one call. `turned` says that the caller has years in rows."""

    labels: dict[str, Any] = dataclasses.field(default_factory=dict)
    turned: bool = False
    reordered: set[str] = dataclasses.field(default_factory=set)

    def take(self, name: str, table: Any, shape: list[str], *, leads: bool = False) -> Any:
        """The numbers of an argument, in the order of the axes."""
        if table.ndim == 1 and table.index.nlevels > 1:
            table = table.to_frame(name)
        if table.ndim > len(shape):
            return table  # The method's own check explains this.
        if table.ndim == 2 and not set(shape).isdisjoint(_ORDERED):
            table = _indexed(name, table, shape)
            if Axis.YEAR in shape and _is_turned(name, table, shape):
                table, self.turned = table.T, self.turned or leads
        elif shape[1:] == [Axis.YEAR] and _says(table.index) is Axis.YEAR:
            return self.take(name, table, shape[1:])[None, :]
        for position, (axis, index) in enumerate(zip(shape, table.axes, strict=False)):
            if axis in self.labels:
                table = table.take(_matched(name, axis, self.labels[axis], index), axis=position)
                continue
            if leads and (table.ndim == 2 or _says(index)):
                table = table.take(_in_order(name, axis, index), axis=position)
                if not table.axes[position].equals(index):
                    self.reordered.add(axis)
            self.labels[axis] = table.axes[position]
        try:
            return table.to_numpy(dtype=np.float64, na_value=np.nan)
        except (TypeError, ValueError):
            raise FishportsError(f"{name} must hold only numbers") from None

    def warn_of_unlabelled(self, bare: Mapping[str, Any], takes: Mapping[str, str]) -> None:
        for name, values in bare.items():
            for axis in sorted(self.reordered.intersection(takes[name].split()[: np.ndim(values)])):
                _checks.warn(f"{name} has no labels, so it is read from the lowest {axis} upward")

    def complete(self, given: dict[str, Any], names: Sequence[str]) -> None:
        """Add the axes that follow from others, and give the method the labels that it takes."""
        if "limits" in given and Axis.LENGTH not in self.labels:
            self.labels[Axis.LENGTH] = _pandas().Index(np.ravel(given["limits"]), name="length")
        for axis in names:
            if axis in self.labels and not _is_default(self.labels[axis]):
                given.setdefault(f"{axis}s", _texts(self.labels[axis]))
        if Axis.YEAR in self.labels:
            years = self.labels[Axis.YEAR]
            if _says(years) is Axis.YEAR:
                numbers = order.label_numbers(Axis.YEAR, parse_all(_texts(years)) or [])
                years = _pandas().Index([int(y) - RETURN_LAG for y in numbers], name="year_class")
            self.labels.setdefault("year_class", years)

    def label(self, result: Any, gives: Shape) -> Any:
        if isinstance(result, tuple):
            return tuple(self.label(item, gives) for item in result)
        if not isinstance(gives, str):
            fields = {name: self.label(getattr(result, name), gives[name]) for name in gives}
            return dataclasses.replace(result, **fields)
        if not gives or np.ndim(result) == 0:
            return result
        shape = gives.split()[: result.ndim]
        axes = [self._first(axis, size) for axis, size in zip(shape, result.shape, strict=True)]
        if result.ndim == 1:
            return _pandas().Series(result, *axes)
        table = _pandas().DataFrame(result, *axes)
        return table.T if self.turned and Axis.YEAR in shape else table

    def _first(self, axis: str, size: int) -> Any:
        """A result may leave out the last labels, as a retrospective fit does."""
        index = self.labels.get(axis, ())
        return index[:size] if len(index) >= size else None


def _pandas() -> Any:
    return sys.modules.get("pandas")


def _is_pandas(value: object) -> bool:
    pandas = _pandas()
    return pandas is not None and isinstance(value, pandas.Series | pandas.DataFrame)


def _lacks_labels(value: Any) -> bool:
    if _is_pandas(value):
        return bool(value.ndim == 1 and _is_default(value.index))
    return isinstance(value, list | tuple | np.ndarray)


def _is_default(index: Any) -> bool:
    return index.name is None and index.equals(_pandas().RangeIndex(len(index)))


def _texts(index: Any) -> tuple[str, ...]:
    return with_plus_named([str(label).removesuffix(".0") for label in index])


def _says(index: Any) -> Axis | None:
    """An index that does not say what it is may be mere row numbers."""
    if not len(index) or parse_all(_texts(index)) is None:
        return None
    return order.axis_of(_texts(index)) or axis_named(str(index.name or ""))


def _indexed(name: str, table: Any, shape: list[str]) -> Any:
    """Move labels that stand in columns, as `read_csv` leaves them, to the index."""
    keys = [c for c in table.columns if axis_named(str(c)) in _ORDERED or c == "Unnamed: 0"]
    if len(keys) > 1 and "Unnamed: 0" in keys:
        keys.remove("Unnamed: 0")
        table = table.drop(columns="Unnamed: 0")
    if keys:
        table = table.set_index(keys, append=_says(table.index) is not None)
    if table.index.nlevels == 1:
        return table
    values = [c for c in table.columns if CATCH.matches(str(c)) or COUNT.matches(str(c))]
    values = [c for c in table.columns if c == name] or values or list(table.columns)
    if table.index.nlevels > 2 or len(values) != 1 or table.index.has_duplicates:
        raise FishportsError(
            f"{name}: a long table needs one row for each {' and '.join(shape)}, and one column "
            f"of values, but has {listed([str(c) for c in table.columns])}"
        )
    years = [level for level in table.index.names if axis_named(str(level)) is Axis.YEAR]
    return table[values[0]].unstack(years[0] if years else -1)


def _is_turned(name: str, table: Any, shape: list[str]) -> bool:
    if table.empty:
        return False
    wanted, kind = shape[0] == Axis.YEAR, Axis.AGE if Axis.AGE in shape else Axis.LENGTH
    rows, columns = _texts(table.index), _texts(table.columns)
    corner = str(table.index.name or "")
    across = axis_named(str(table.columns.name or ""))
    if across:
        corner = f"{kind}/year" if across is Axis.YEAR else f"year/{across}"
    is_silent = not (corner or _says(table.columns) or _says(table.index))
    if is_silent and (wanted or _is_default(table.index) or _is_default(table.columns)):
        return False
    return order.years_in_rows(name, kind, corner, rows, columns) != wanted


def _in_order(name: str, axis: str, index: Any) -> list[int]:
    texts = _texts(index)
    labels = list(map(parse_label, texts))
    if axis == "period" and _says(index):
        axis = str(_says(index))
    if axis in _ORDERED and any(labels):
        if axis != Axis.LENGTH:
            return order.consecutive(name, axis, texts)
        lows = [label.low for label in labels if label]
        if len(lows) < len(texts):
            odd = quoted(texts[labels.index(None)])
            raise FishportsError(f"{name}: the label {odd} is not a length class")
        return sorted(range(len(texts)), key=lows.__getitem__)
    return list(range(len(texts)))


def _matched(name: str, axis: str, wanted: Any, index: Any) -> list[int]:
    """Where each of the `wanted` labels is in `index`. Default labels go by position."""
    sought, texts = _texts(wanted), _texts(index)
    if sought != texts and set(sought) == set(texts) and index.is_unique:
        return [texts.index(text) for text in sought]
    if sought == texts or _is_default(index) or _is_default(wanted):
        return list(range(len(index)))
    if parse_all(sought) and parse_all(texts):
        return order.find(name, axis, sought, texts)
    raise FishportsError(f"{name} is labelled {listed(texts)}, but needs {listed(sought)}")
