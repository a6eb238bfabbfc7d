"""What BASIC has and Python lacks. A script gets a copy of just those that it uses.

So each helper needs only other helpers and the standard library. The constants are defaults: a
script has those of its own dialect.
"""
