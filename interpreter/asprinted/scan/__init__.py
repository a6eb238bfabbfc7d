"""PDFs and pictures to rows of glyphs, each with its possible readings. Start at `document`."""
