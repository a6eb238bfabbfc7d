"""The tables and keys of `case.toml`. `docs/reference/cases.md` says what each one means.

An entry that has several forms is `Any` here. The module that reads it has its schemas: `inputs`,
`figures`, `readings` and `ranges`.
"""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field, field_validator

from asprinted.dialects import DIALECTS
from asprinted.textio.decoding import canonical_encoding
from asprinted.textio.schema import Fault, Schema, Text, at
from asprinted.verify.case.figures import Rule, StatedTolerance
from asprinted.verify.case.folder import MAX_ENTRIES
from asprinted.verify.case.inputs import read_feed

_FEW = Field(max_length=MAX_ENTRIES)
_Texts = Annotated[list[Text], _FEW]
_Entries = Annotated[dict[str, Any], _FEW]
_Feed = Annotated[list[Any], AfterValidator(read_feed)]


def _known_dialect(name: str) -> str:
    if name not in DIALECTS:
        raise Fault(f"{name[:40]!r} is not one of {', '.join(DIALECTS)}")
    return name


def _known_encoding(name: str) -> str:
    with at():
        return canonical_encoding(name)


DialectName = Annotated[str, AfterValidator(_known_dialect)]


class RunKeys(Schema):
    """How a listing is run. An example's own keys replace those at the top, so none is required."""

    file: Text = ""
    dialect: DialectName | None = None
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = None
    errata: Text = ""
    answers: _Feed = Field(default=[])
    data: _Feed = Field(default=[])
    cont: bool = False
    loops: bool = False
    files: _Texts = Field(default=[])


class ListingKeys(RunKeys):
    sha256: str = ""
    refuses: _Texts = Field(default=[])
    read: _Entries = Field(default={})

    @field_validator("sha256")
    @classmethod
    def _hexadecimal(cls, digits: str) -> str:
        if not re.fullmatch("[0-9a-fA-F]{64}", digits):
            raise Fault("must be 64 hexadecimal digits")
        return digits.lower()


class PictureKeys(RunKeys):
    title: Text
    file: Text
    example: Text = ""


class SetupKeys(Schema):
    """What `like` inherits, apart from the inputs."""

    witnesses: _Texts | None = None
    quantities: _Texts | None = None
    original: ListingKeys | None = None
    companion: ListingKeys | None = None


class ExampleKeys(SetupKeys):
    name: Text
    title: Text = ""
    like: Text = ""
    inputs: _Entries = Field(default={})
    paper: _Entries = Field(default={})
    differences: Annotated[list[Any], _FEW] = Field(default=[])
    refused: Text = ""
    calibrated: Any = None

    @field_validator("calibrated")
    @classmethod
    def _reason_or_false(cls, value: object) -> str:
        if value is False:
            return ""
        if not isinstance(value, str) or not value.strip():
            raise Fault("must say what was recovered from the answer, or be false")
        return value


class RefusalKeys(Schema):
    by: Literal["original", "companion", "port"]
    message: Text
    reason: Text


class SweepKeys(SetupKeys):
    name: Text = ""
    like: Text = ""
    sizes: _Entries = Field(default={})
    inputs: _Entries = Field(default={})
    refusals: Annotated[list[RefusalKeys], _FEW] = Field(default=[])


class QuantityKeys(Schema):
    label: Text = ""
    tolerance: StatedTolerance = None
    port: bool = True


class MisprintKeys(Schema):
    place: Text
    cause: Text


class CaseKeys(Schema):
    format: int
    title: Text
    port: Text = ""
    citations: _Texts = Field(default=[])
    assumptions: _Texts = Field(default=[])
    rule: Rule = "rounded"
    tolerance: StatedTolerance = None
    original: ListingKeys | None = None
    companion: ListingKeys | None = None
    quantities: Annotated[dict[str, QuantityKeys], _FEW] = Field(default={})
    examples: Annotated[list[ExampleKeys], _FEW] = Field(default=[])
    misprints: Annotated[list[MisprintKeys], _FEW] = Field(default=[])
    sweeps: Annotated[list[SweepKeys], _FEW] = Field(default=[])
    pictures: Annotated[list[PictureKeys], _FEW] = Field(default=[])

    @field_validator("port")
    @classmethod
    def _registered_name(cls, port: str) -> str:
        if port.endswith(".py") or not re.fullmatch(r"[\w.-]+", port):
            raise Fault("must name a registered port; name a file with --port file.py:function")
        return port
