"""The machine's screen. Start at `grid` for text and `graphics` for pixels.

`transcript` and `terminal` show the grid in a pipe and in a terminal. `canvas`, `shapes`,
`sprites` and `turtle` draw. `album` keeps pictures, and only `render` and `glyphs` import Pillow.
"""
