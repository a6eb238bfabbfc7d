"""Compare a listing and a port on generated inputs. Start at `sweep.run_sweep`."""
