"""The relations that the symbolic analysis reads and writes."""

from factran.solvers.solver import Solver, names

PROGRAM_INPUTS = names(
    """access ambiguous_site argument associated attribute call_site call_target character_length
    construct_part dummy expression_node flow flow_ends has_component host initial_value
    integer_constant loosely_placed lower_bound nested_in procedure procedure_attribute result shape
    site statement storage storage_range unknown_call upper_bound variable variable_type"""
)
"""What `solvers/model` reads."""
SYMBOLIC_INPUTS = PROGRAM_INPUTS + names(
    "first_value permanent_value open_entry shared_input tracked_dmod written_aside"
)

SOLVERS = (
    Solver(
        "factran.solvers.symbolic.relations",
        SYMBOLIC_INPUTS,
        names(
            """calling_context constant contexts_merged entry_range induction_variable
            linear_relation path_condition return_value symbolic_value trip_count value_range"""
        ),
    ),
)
