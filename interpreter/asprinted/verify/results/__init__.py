"""What the witnesses gave, and the verdicts on it. Every view is made from `report`."""
