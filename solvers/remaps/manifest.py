"""The relations that the placement of remappings reads and writes."""

from factran.solvers.solver import Solver, names

_INPUTS = names(
    """
    alias attribute automatic construct_part declared_name directive directive_precedes entry_of
    flow flow_ends global has_unknown_caller holds_pointer host hpf.declares hpf_alignment
    hpf_attribute hpf_bounds hpf_directive hpf_distribution hpf_interface hpf_object imports
    imports_all incomplete_scope label located nested_in never_takes pointer_assignment procedure
    procedure_attribute runs shape site stated_access statement statement_effect statement_span
    statement_text storage unknown_call variable variable_type
    """
) + names(
    """
    aligned confined constant_assignment control doubled formal halting_site lends names passing
    plain_assignment plain_call reached recut simple_actual surrendered touch tracked
    """,
    "remapping.",
)

SOLVERS = (
    Solver(
        "factran.solvers.remaps.relations", _INPUTS, names("distribution_assignment remap_stopped")
    ),
)
