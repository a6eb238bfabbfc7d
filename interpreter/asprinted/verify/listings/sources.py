"""Get the text of each listing of a case: from its folder, or from the user's copy of the paper."""

from contextlib import suppress
from dataclasses import dataclass, replace

from asprinted.errors import InputError
from asprinted.source.errata import load_errata
from asprinted.textio.reading import read_bytes, read_toml
from asprinted.verify.case.model import Case, Listing
from asprinted.verify.listings.runner import Source, load_source
from asprinted.verify.originals.papers import Papers, describe_damage, fingerprints
from asprinted.verify.originals.stand_in import Recorded
from asprinted.verify.results.report import ListingReport, sha256_of


@dataclass(frozen=True)
class Prepared:
    """A listing. `source` is None if its paper is absent, or is there with the `damage` told."""

    report: ListingReport
    source: Source | None
    damage: str = ""
    note: str = ""


def _loaded(report: ListingReport, source: Source, place: str) -> Prepared:
    try:
        program = load_source(source)[0]
        text = load_source(Source(source.content, program.dialect, None))[0].text
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    report = replace(
        report,
        dialect=program.dialect,
        sha256=report.sha256 or sha256_of(text),
        corrected_sha256=sha256_of(program.text),
        text=text,
        corrected_text=program.text,
    )
    return Prepared(report, source)


def prepare(
    case: Case, role: str, listing: Listing, papers: Papers, recorded: Recorded | None
) -> Prepared:
    report = ListingReport(role, "", listing.dialect or "", listing.sha256, "")
    if listing.errata:
        load_errata(listing.errata)  # Validates the file, even if there is no listing to amend.
        entries = tuple(read_toml(listing.errata).get("erratum", ()))
        report = replace(report, errata=entries, errata_sha256=sha256_of(entries))
    source = Source("", listing.dialect, listing.errata, report.errata_sha256)
    if listing.file:
        report = replace(report, file=listing.file.relative_to(case.folder).as_posix())
        source = replace(source, content=read_bytes(listing.file), name=report.file)
        return _loaded(report, source, str(listing.file))

    found = papers.find(listing.sha256)
    known = recorded if recorded and recorded.sha256 == listing.sha256 else None
    if not found and known and (found := papers.find(known.corrected_sha256)):
        source = replace(source, errata=None)  # The user extracted it with the errata applied.
    if found:
        report = replace(report, found_in=str(found.path))
        return _loaded(report, replace(source, content=found.text), str(found.path))
    near = papers.nearest(known.lines) if known else None
    if not (near and known):
        return Prepared(report, None)
    if tuple(fingerprints(near.text)) == known.lines:
        # Re-flowing a page changes its blanks. The run is still held to the recorded numbers.
        respaced = replace(report, sha256=near.sha256, found_in=str(near.path))
        with suppress(InputError):
            loaded = _loaded(respaced, replace(source, content=near.text), str(near.path))
            note = f"The listing in {near.path.name} is this case's, but for its spacing."
            return replace(loaded, note=note)
    return Prepared(report, None, describe_damage(near, known.lines))
