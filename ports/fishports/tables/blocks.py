"""A file of several tables, each under its name, as frasyr's `vpa.csv` is."""

from dataclasses import replace

from asprinted.textio.cells import Row
from fishports.errors import FishportsError
from fishports.labels.headings import Column, key
from fishports.labels.parsing import listed, quoted
from fishports.tables.rows import is_numbered
from fishports.tables.source import Source


def chosen_block(source: Source, wanted: Column) -> Source:
    """The block that the user named, or else the one named for `wanted`, or the whole file."""
    blocks = _blocks(source.grid.rows)
    if len(blocks) < 2 and not (blocks and source.part):
        return source
    names = [name for name, _ in blocks]
    if source.part:
        fitting = [i for i, name in enumerate(names) if key(name) == key(source.part)]
        starting = [i for i, name in enumerate(names) if key(name).startswith(key(source.part))]
        fitting = fitting or starting
        if not fitting and len(blocks) == 1:
            return source
    elif _continue_each_other(blocks):
        return source
    else:
        fitting = [i for i, name in enumerate(names) if wanted.matches(name)]
    if len(fitting) != 1:
        raise FishportsError(
            f"{source.name}: has the blocks {listed(names, 12)}; name one of them, as in "
            + quoted(f"{source.name}:{names[0]}", most=500)
        )
    name, rows = blocks[fitting[0]]
    return replace(
        source, grid=replace(source.grid, source=f"{source.name}:{name}", rows=rows), part=""
    )


def _blocks(rows: list[Row]) -> list[tuple[str, list[Row]]]:
    """Each name, with the rows from it to the next."""
    starts = [i for i in range(len(rows) - 2) if _is_name(rows[i]) and _is_header(rows[i + 1])]
    blocks = []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        # A name above something other than a table, such as a list of F, ends the block too.
        for index in range(start + 2, end - 1):
            following = rows[index + 1]
            is_data = len(following.cells) > 1 and is_numbered(following.cells[0])
            if _is_name(rows[index]) and not is_data and not _is_name(following):
                end = index
                break
        blocks.append((" ".join(filter(None, rows[start].cells)).lstrip("# "), rows[start:end]))
    return blocks


def _is_name(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell]
    return filled[0].startswith("#") or (len(filled) == 1 and not is_numbered(filled[0]))


def _is_header(row: Row) -> bool:
    labels = row.cells[1:]
    is_comment = row.cells[0].startswith("#")
    mostly_labels = 2 * sum(map(is_numbered, labels)) > len(labels)
    return mostly_labels and not is_numbered(row.cells[0]) and not is_comment


def _continue_each_other(blocks: list[tuple[str, list[Row]]]) -> bool:
    """One table printed over several pages repeats its header, and none of its labels."""
    labels = [row.cells[0] for _, rows in blocks for row in rows[2:] if is_numbered(row.cells[0])]
    return len(set(labels)) == len(labels)
