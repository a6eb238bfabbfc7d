import tomllib
from types import SimpleNamespace

import pytest

from asprinted.loading import read_source
from asprinted.verify import load_case, verify_case
from asprinted.verify.scaffold.folder import create_case


@pytest.fixture
def new(tmp_path):
    """Make a case of a listing, and verify it. `answers` and `data` are texts."""

    def new(listing, *, port=None, name="prog.bas", **options):
        source, folder = tmp_path / name, tmp_path / "case"
        source.write_bytes(listing.encode() if isinstance(listing, str) else listing)
        for key in options.keys() & {"answers", "data", "errata"}:
            (tmp_path / key).write_text(options[key], "utf-8")
            options[key] = tmp_path / key
        created = create_case(
            folder, read_source(source, encoding=options.pop("encoding", None)), **options
        )
        text = (folder / "case.toml").read_text("utf-8")
        table = tomllib.loads(text)
        report = verify_case(load_case(folder), port=port, sweep=5 if port else 0)
        return SimpleNamespace(
            created=created,
            folder=folder,
            text=text,
            table=table,
            original=table["original"],
            inputs=table["examples"][0]["inputs"],
            report=report,
            run=report.examples[0].runs["original"],
            verdicts={q.name: str(q.verdict) for q in report.examples[0].quantities},
        )

    return new
