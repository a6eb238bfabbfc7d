"""Compare a listing and a port on generated inputs. Start at `sweep.run_sweep`.

`trials` judges one input, with `pace` to limit the wait for a listing that does not end and
`refusals` for those that the case declares. `workers` has the processes.
"""
