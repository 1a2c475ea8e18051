"""Link loads under equal-cost multipath, intact and under every failure.

A *next hop* is an arc on which a node forwards its traffic for one target: the first arc of a shortest route.
"""
