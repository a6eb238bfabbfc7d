"""What a program reads and writes. Start at `console`; `screen` has its text and graphics."""
