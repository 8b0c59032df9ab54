"""The relations that the solvers of frequencies and probabilities read and write."""

from factran.solvers.solver import Solver, names
from factran.store.profile import PROFILE_RELATIONS

GRAPH_INPUTS = names("flow flow_ends guessed.odds recorded.edge recorded.pair recorded.procedure")
CALL_INPUTS = (*GRAPH_INPUTS, *names("guessed.root guessed.target"))
_LAYOUT_INPUTS = names("asked assigns doubtful passes pool returned unseen", "layouts.")

SOLVERS = (
    Solver(
        "factran.solvers.frequencies.recorded",
        names("flow_ends label statement_text"),
        PROFILE_RELATIONS,
    ),
    Solver("factran.solvers.frequencies.graphs", GRAPH_INPUTS, names("edge_probability frequency")),
    Solver("factran.solvers.frequencies.calls", CALL_INPUTS, names("executions invocations")),
    Solver(
        "factran.solvers.frequencies.contiguity",
        (*CALL_INPUTS, *_LAYOUT_INPUTS, "recorded.contiguous"),
        names("contiguity contiguity_in_doubt may_be_strided"),
    ),
    Solver(
        "factran.solvers.frequencies.gen_kill",
        GRAPH_INPUTS,
        names("before"),
        fed=names("gen kill copy initial"),
    ),
)
