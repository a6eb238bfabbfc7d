"""A case's port, translated from its listing. Start at `case.translate_case`."""
