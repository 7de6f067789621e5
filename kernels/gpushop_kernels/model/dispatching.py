"""Dispatching rules for flexible job shops, each of which builds one solution.

An operation joins the queue of each of its machines once its job's previous one, or all its parts, are
scheduled. The machine that can start something first chooses: the operation with the least key. Ties go
to the machine with the lower number, and to the earlier place in the queue.

A key is the operation's BIAS plus five times, each with the rule's weight:
- SLACK: until its LATEST start, if that is still to come;
- SETUP: that it would need now;
- WAIT: until it has arrived and its tools are free;
- SLOW: that it takes longer here than on its quickest machine;
- BACKLOG: the work waiting at its next operation's first machine, up to BACKLOG_CAP.

With the logarithm of time over weight as the bias, that is the rule of apparent tardiness cost with setups.
"""

from typing import NamedTuple

from .arrays import Array

BIAS, LATEST = range(2)
# SCAN is how many of a queue's oldest operations a machine looks at. Setting it to 0 gives the rule up.
SLACK, SETUP, WAIT, SLOW, BACKLOG, BACKLOG_CAP, SCAN, RULE_FIELDS = range(8)


class DispatchingRules(NamedTuple):
    priorities: Array  # [rule, operation, BIAS or LATEST]
    weights: Array  # [rule, RULE_FIELDS]
    job_orders: Array  # [rule, position]: in which the jobs join their first queues
