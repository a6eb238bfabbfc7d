"""Get the text of each listing of a case: from its folder, or from the user's copy of the paper."""

from dataclasses import dataclass, replace

from asprinted.errors import InputError
from asprinted.source.errata import apply_errata, load_errata
from asprinted.textio.reading import read_bytes, read_toml
from asprinted.verify.case.model import Case, Listing
from asprinted.verify.listings.runner import Source, load_source
from asprinted.verify.originals.code import Code, lines_of
from asprinted.verify.originals.copies import find_copy
from asprinted.verify.originals.papers import Papers, fingerprints
from asprinted.verify.originals.stand_in import Recorded, changes_of
from asprinted.verify.originals.wording import Wording, quotations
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
        text = load_source(replace(source, dialect=program.dialect, errata=None))[0].text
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


def _usable(recorded: Recorded | None, report: ListingReport) -> Recorded | None:
    """What the recorded file can say of this listing, with its errata as they are now."""
    if recorded is None or recorded.sha256 != report.sha256:
        return None
    if recorded.code and recorded.code.errata_sha256 != sha256_of(changes_of(report.errata)):
        return None
    return recorded


def prepare(
    case: Case, role: str, listing: Listing, papers: Papers, recorded: Recorded | None
) -> Prepared:
    report = ListingReport(role, "", listing.dialect or "", listing.sha256, "")
    errata = load_errata(listing.errata).entries if listing.errata else ()
    if listing.errata:
        written = tuple(read_toml(listing.errata).get("erratum", ()))
        report = replace(report, errata=written, errata_sha256=sha256_of(written))
    source = Source("", listing.dialect, listing.errata, report.errata_sha256)
    if listing.file:
        report = replace(report, file=listing.file.relative_to(case.folder).as_posix())
        source = replace(
            source, content=read_bytes(listing.file), name=report.file, encoding=listing.encoding
        )
        return _loaded(report, source, str(listing.file))

    recorded = _usable(recorded, report)
    copy = find_copy(papers, listing.sha256, errata, recorded)
    if copy is None:
        return Prepared(report, None)
    if copy.faults:
        return Prepared(report, None, damage=copy.remark)
    path, text = str(copy.found.path), copy.found.text
    report = replace(report, found_in=path)
    if copy.remark:  # It is not the text that the case was written for.
        report = replace(report, sha256=sha256_of(text))
    if recorded and recorded.code:  # Without its comments, a copy may not show its dialect.
        source = replace(source, dialect=listing.dialect or recorded.code.dialect)
    if not copy.corrected:
        return replace(_loaded(report, replace(source, content=text), path), note=copy.remark)
    ready = _loaded(report, replace(source, content=copy.corrected, errata=None), path)
    return replace(ready, report=replace(ready.report, text=text), note=copy.remark)


def describe_original(
    case: Case, listing: Listing, prepared: Prepared, earlier: Recorded | None
) -> Recorded:
    """What is stored to recognise the listing, without its runs."""
    report, dialect = prepared.report, prepared.report.dialect
    examples = [*case.examples, *(sweep.base for sweep in case.sweeps)]
    quotes = quotations(e.listings["original"] for e in examples if "original" in e.listings)
    wording = Wording.of(lines_of(report.corrected_text, dialect), dialect, quotes)
    code = Code.of(
        report.text, report.corrected_text, dialect, sha256_of(changes_of(report.errata))
    )
    text = str(prepared.source.content) if prepared.source else ""
    if earlier and sha256_of(text) != listing.sha256:
        # This is another copy, so what is known of the case's own text stays.
        return replace(earlier, wording=wording)
    corrected = apply_errata(text, listing.errata) if listing.errata else text
    rows = tuple(fingerprints(text))
    return Recorded(listing.sha256, sha256_of(corrected), rows, {}, code, wording)
