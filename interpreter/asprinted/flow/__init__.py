"""What a whole program does, as far as its text can tell. Start at `analysis.Flow`."""
