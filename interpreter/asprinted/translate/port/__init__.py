"""A listing as a function from inputs to results, with no questions and no printing."""
