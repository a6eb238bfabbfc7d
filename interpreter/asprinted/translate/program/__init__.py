"""The typed steps of a listing as routines, each a graph, and the facts about their values."""
