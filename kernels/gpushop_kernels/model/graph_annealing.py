"""The state of annealing searches on the graph of a flexible job shop's schedule, under all its rules.

A search minimises a cost that the host defines. A job that ends at C costs

    SLOPE * C + the sum over its hinges of rate * max(C - at, 0) + FEE if C is beyond the first hinge,

and to that come the setup time, the workload and the machines' workloads above CAP, each times its weight.

The kernels count in rounds. A round decodes the solution, offers it, tries ATTEMPTS moves on its graph,
and writes the graph back as a solution. Then the temperature falls by the factor COOLING.

Each attempt draws from a seed of its own: the last one's, times SEED_MULTIPLIER. So what it tries does not depend on
the refused attempts before it, and a back end may make several side by side.
"""

from typing import NamedTuple

from .arrays import Array

(
    RANDOM,
    ITERATION,  # rounds so far
    EVALUATIONS,  # moves tried so far
    COST,  # of the solution
    BEST_COST,
    TEMPERATURE,  # in costs, times UNIT
    COOLING,  # times UNIT
    ATTEMPTS,
    MOST_STEPS,  # a round also ends once its moves have evaluated so many operations
    KEEPS_RECORDS,  # 1 ends a round rather than leave a new best cost, so that it is offered
    TYPICAL_TIME,  # of an operation: the scale of moves in time, and of near-critical arcs
    FOCUS,  # how often an operation is drawn again if less than FOCUS_FLOW of the cost depends on it
    FOCUS_FLOW,
    SETUP_WEIGHT,
    WORKLOAD_WEIGHT,
    OVERLOAD_WEIGHT,
    CAP,
    FIELDS,
) = range(18)
UNIT_BITS = 16
UNIT = 1 << UNIT_BITS
SEED_MULTIPLIER = 950706376  # a primitive root of the generator's modulus, so the seeds have its full period

SLOPE, FEE, FIRST_HINGE = range(3)  # the columns of a job's cost. A hinge has two: where it is, and its rate
HINGES = 3
COST_FIELDS = FIRST_HINGE + 2 * HINGES

# The kinds of move.
(
    SHIFT,  # an operation passes others on its machine
    REASSIGN,  # it goes to another machine
    EXCHANGE,  # two trade places
    JOIN_FAMILY,  # it goes beside the nearest other block of its family
    JUMP,  # it goes behind, or trades with, one of its family anywhere
    MOVE_BLOCK,  # a run of one family passes others
    SHIFT_JOB,  # all operations of a job move by the same time
    REINSERT_JOB,  # they go, one after another, where each ends first
    PASS_ON_TOOL,  # an operation passes another that holds its tool
    FIT_IN,  # it goes to a quick machine, at the place nearby that adds the least setup time
    TRADE,  # so do two, each to the other's machine
) = range(11)


class MoveParams(NamedTuple):
    most_passes: int = 8  # further moves are seldom accepted, and cost the most
    family_reach: int = 12  # operations to look through for a block of one's family, or for a good place
    option_draws: int = 3  # of which the quickest is tried
    partner_draws: int = 12  # to find one of the family anywhere
    most_operations: int = 12  # of a job or a block in one move
    most_moved: int = 128  # with all those that are dragged along
    # A job moves by up to 1, 2, 4 ... typical times: near moves polish, and far ones decide.
    shift_octaves: int = 5
    # An arc whose slack is within the typical time over this may turn critical, so it gets a share of the flow.
    times_per_slack: int = 3


MOVES = MoveParams()


class GraphSearches(NamedTuple):
    solutions: Array  # [search, 1, 2 * operations]
    state: Array  # [search, FIELDS]
    costs: Array  # [search, job, COST_FIELDS]
    moves: Array  # [search, draw]: kinds of move, each as often as it should be tried
    thresholds: Array  # [search, draw]: the worsening that a move may bring, in temperatures times UNIT
