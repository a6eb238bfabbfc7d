"""The steps that do not steer control, in the few forms that the rest of the translator knows."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from asprinted.compiler import ir
from asprinted.compiler.ir import Kind, Operation
from asprinted.compiler.services import Service
from asprinted.translate.program import support
from asprinted.translate.program.model import (
    DATA,
    Action,
    Given,
    Helper,
    Reset,
    Unchecked,
    is_pure,
    literal,
    name_of,
    parts,
    rewritten,
)

_CHECKS = frozenset(each for each in Operation if each.name.startswith("CHECK_"))
_FOREIGN = re.compile(rb"[/\\]|^(KYBD|COM\d?|CAS\d?):", re.IGNORECASE)
_MODES = {b"I": "r", b"O": "w", b"A": "a"}


class Unsupported(Exception):
    """Its arguments are the name of what cannot be translated, and the reason."""


def actions_of(step: ir.Step) -> Iterator[Action]:
    match step:
        case ir.Assign() | ir.Dim():
            yield step
        case ir.Print(to):
            yield step if isinstance(to, ir.Device) else replace(step, to=file_variable(to))
        case ir.Write(to, values, newline):
            items = (Helper(Kind.STRING, "written", tuple(map(_as_written, values))),)
            yield from actions_of(ir.Print(to, items, newline))
        case ir.Input():
            yield from _input(step)
        case ir.Read(places):
            for place in _sound(places):
                yield store(place, Helper(place.kind, "next", (DATA,)))
        case ir.InputFile(file, places, whole_line):
            for place in _sound(places):
                reader = "read_text" if place.kind is Kind.STRING else "read_number"
                name = "read_row" if whole_line else reader
                yield store(place, Helper(place.kind, name, (file_variable(file),)))
        case ir.Swap() | ir.Align() | ir.Overwrite():
            yield from _change_in_place(step)
        case ir.Erase(name):
            yield Reset((name + "()",))
        case ir.Do(ir.Call() as call):
            yield _command(call)
        case ir.Field():
            raise Unsupported("FIELD", support.RECORDS)
        case _:
            raise AssertionError(f"no action for {step}")


def _sound(places: tuple[ir.Place | ir.Fail, ...]) -> list[ir.Place]:
    return [place for place in places if not isinstance(place, ir.Fail)]


def store(place: ir.Place, value: ir.Expr) -> ir.Assign:
    """An assignment of something read from outside."""
    if place.kind is Kind.STRING:
        return ir.Assign(place, value)
    given = Given(Kind.SINGLE, value)
    return ir.Assign(place, ir.Convert(place.kind, given) if place.kind is Kind.INTEGER else given)


def _as_written(value: ir.Expr) -> ir.Expr:
    if value.kind is Kind.STRING:
        return Helper(Kind.STRING, "quoted", (value,))
    text = ir.Call(Kind.STRING, Service.STR, (value,))
    return Helper(Kind.STRING, "str.strip", (text,))


def _input(step: ir.Input) -> Iterator[Action]:
    """In `INPUT I, A(I)` the subscript is the new I, so the two are stored one after the other."""
    names = {place.name for place in step.places if isinstance(place, ir.Var)}
    if not any(_mentions(place, names) for place in step.places):
        yield step
        return
    held = [ir.Var(place.kind, f"answer_{n}{place.kind}") for n, place in enumerate(step.places, 1)]
    yield replace(step, places=tuple(held))
    yield from map(ir.Assign, step.places, held)


def _mentions(place: ir.Place, names: set[str]) -> bool:
    """Whether the subscripts of a place use any of these variables."""
    inside = parts(place.subscripts) if isinstance(place, ir.Element) else ()
    return any(isinstance(part, ir.Var | ir.Element) and name_of(part) in names for part in inside)


def _change_in_place(step: ir.Swap | ir.Align | ir.Overwrite) -> Iterator[Action]:
    """Python names each place twice, so a subscript that could change is worked out first."""
    places = ir.places_set(step)
    names, numbers = set(map(name_of, places)), count(1)
    for index, place in enumerate(places):
        if isinstance(place, ir.Element) and (_mentions(place, names) or not is_pure(place)):
            held = tuple(ir.Var(Kind.INTEGER, f"index_{next(numbers)}%") for _ in place.subscripts)
            yield from map(ir.Assign, held, place.subscripts)
            places[index] = replace(place, subscripts=held)
    place = places[0]
    if isinstance(step, ir.Swap):
        yield replace(step, first=place, second=places[1])
    elif isinstance(step, ir.Align):
        name = "right_set" if step.right else "left_set"
        yield ir.Assign(place, Helper(Kind.STRING, name, (place, step.text)))
    elif step.text == step.place:
        raise Unsupported("MID$", "it copies a string onto itself")
    else:
        arguments = place, step.start, step.length, step.text
        yield ir.Assign(place, Helper(Kind.STRING, "overwrite", arguments))


def file_variable(file: ir.Expr) -> ir.Var:
    value = literal(file)
    if value is None:
        raise Unsupported("a file", "its number is worked out while the program runs")
    return ir.Var(Kind.OTHER, f"file_{value:.0f}")


def plainer(step: ir.Step) -> ir.Step:
    """The step with each EOF as a test of its file's variable, and no checks of range."""

    def change(part: object) -> object:
        match part:
            case ir.Call(_, Service.EOF, (file,)):
                return ir.Convert(
                    Kind.INTEGER, Helper(Kind.TRUTH, "at_end", (file_variable(file),))
                )
            case ir.Call(_, Service.INPUT_CHARACTERS, (_, _)):
                raise Unsupported("INPUT$", "it reads the bytes of a file")
            case ir.Op(_, operation, (inner,)) if operation in _CHECKS:
                return inner
            case ir.Op(_, Operation.WORD, (inner,)):
                return Unchecked(Kind.INTEGER, inner)
        return part

    return rewritten(step, change)


def _command(call: ir.Call) -> Action:
    match call.service, call.arguments:
        case Service.OPEN, (name, mode, file, _):
            return _open(name, mode, file)
        case Service.OPEN_MODE_FIRST, (mode, file, name, _):
            return _open(name, mode, file)
        case Service.CLOSE, (file,):
            return ir.Do(Helper(Kind.OTHER, "close", (file_variable(file),)))
        case Service.CLOSE_ALL, _:
            return ir.Do(Helper(Kind.OTHER, "close", ()))
        case Service.SET_TIME, (text,):
            return ir.Do(Helper(Kind.OTHER, "set_clock", (text,)))
        case Service.RANDOMIZE, (seed,):
            return ir.Do(
                Helper(Kind.OTHER, "random.seed", (Helper(Kind.SINGLE, "float", (seed,)),))
            )
    raise Unsupported(support.basic_name(call), "Python has nothing that does the same")


def _open(name: ir.Expr, mode: ir.Expr, file: ir.Expr) -> Action:
    if not isinstance(mode, ir.Const):
        raise Unsupported("OPEN", "its mode is worked out while the program runs")
    letter = _MODES.get(mode.value[:1].upper())
    if letter is None:
        raise Unsupported("OPEN", support.RECORDS)
    if isinstance(name, ir.Const) and _FOREIGN.search(name.value):
        raise Unsupported("OPEN", "it names a folder, or a device that the script lacks")
    opened = Helper(Kind.OTHER, "open_file", (name, ir.constant(letter)))
    return ir.Assign(file_variable(file), opened)
