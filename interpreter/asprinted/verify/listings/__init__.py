"""Run the listings: `sources` gets their text, `runner` runs it, `readout` takes the values."""
