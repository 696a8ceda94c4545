"""A finished part measured against its design.

It flows one way. `files` reads a part, and `placing` finds the cam in it, with `search` and
`settling` for its pose. The `reference` says on which face each point lies, and a gauge how near
the follower comes to it, with no contact equation. `bodies` or `scans` then judges the flanks,
`sizes` and `bores` the other faces, and `travel` the effect on the machine. `verify` gives the
verdict, with `slips` to explain a misfit.
"""
