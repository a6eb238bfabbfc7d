"""From the rows of a scan to a listing, with every doubt marked. Start at `reading`."""
