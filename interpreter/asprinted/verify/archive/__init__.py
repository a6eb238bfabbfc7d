"""Keep the proof: `verify --html`, `--record` and `--against`. Start at `request.Request`.

`record` makes a record, `schema` reads one back, and `changes` compares two. `page` fills the
templates, with `rows` for its tables, `diffs` for the errata and `plots` for the figures.
"""
