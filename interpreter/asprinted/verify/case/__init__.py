"""Read and validate a case folder. Start at `reader.load_case`; `model` holds the result."""
