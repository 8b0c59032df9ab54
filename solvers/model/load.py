"""Builds the solvers' picture of a program from relations."""

import sys
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from factran.solvers.catalog import Read
from factran.solvers.model.records import (
    Access,
    Edge,
    Node,
    Procedure,
    Program,
    Site,
    Statement,
    Variable,
)


def load_program(read: Read) -> Program:
    program = Program({}, {}, {}, {}, {}, {}, {})
    by_scope = _load_statements(program, read)
    _load_nodes(program, read)
    _load_variables(program, read)
    _load_storage(program, read)
    _load_procedures(program, by_scope, read)
    _load_accesses(program, read)
    _load_sites(program, read)
    return program


def grouped(rows: Iterable[tuple[Any, str]]) -> dict[Any, frozenset[str]]:
    """The names that go with each key. There may be millions, so equal ones are kept once."""
    lists: defaultdict[Any, list[str]] = defaultdict(list)
    for key, name in rows:
        lists[key].append(sys.intern(name))
    known: dict[frozenset[str], frozenset[str]] = {}
    return {key: known.setdefault(s := frozenset(each), s) for key, each in lists.items()}


def constant_of(node: Node | None) -> int | None:
    return node.constant if node else None


def _number(id_: str, separator: str) -> int:
    return int(id_.rpartition(separator)[2])


def _load_statements(program: Program, read: Read) -> dict[str, list[Statement]]:
    statements = program.statements
    by_scope: defaultdict[str, list[Statement]] = defaultdict(list)
    for id_, scope, kind, file, line in read("statement"):
        statements[id_] = Statement(
            id_, _number(id_, "#"), sys.intern(kind), sys.intern(file), line
        )
        by_scope[scope].append(statements[id_])
    for id_, opening in read("nested_in"):
        statements[id_].opening = statements.get(opening)
    for id_, construct in read("construct_part"):
        statements[id_].construct = statements.get(construct)
    for tail, head, kind in read("flow"):
        statements[tail].edges.append(Edge(statements[tail], statements[head], sys.intern(kind)))
    for statement in statements.values():
        statement.edges.sort(key=lambda edge: (edge.head.number, edge.kind))
    return by_scope


def _load_nodes(program: Program, read: Read) -> None:
    nodes, statements, intern = program.nodes, program.statements, sys.intern
    children: defaultdict[str, list[tuple[int, Node]]] = defaultdict(list)
    rows = read("expression_node")
    for id_, stmt, parent, position, role, kind, value, type_, type_kind, rank, _, _ in rows:
        texts = intern(role), intern(kind), intern(value), intern(type_)
        node = nodes[id_] = Node(id_, statements[stmt], *texts, type_kind, rank)
        children[parent].append((position, node))
        if kind == "literal" and type_ == "integer" and len(value) < 40:
            node.constant = int(value)
    while children:
        parent, listed = children.popitem()
        listed.sort(key=lambda pair: pair[0])
        (nodes.get(parent) or statements[parent]).operands = tuple(node for _, node in listed)
    for id_, value in read("integer_constant"):
        nodes[id_].constant = int(value)


def _load_variables(program: Program, read: Read) -> None:
    variables, nodes = program.variables, program.nodes
    for row in sorted(read("variable")):
        variables[row[0]] = Variable(*row)
    for id_, *typing in read("variable_type"):
        variables[id_].type, variables[id_].kind, variables[id_].rank = typing
    for id_, attribute in read("attribute"):
        variables[id_].attributes.add(attribute)
    for id_, form in read("shape"):
        variables[id_].shape = form
    for id_, dimension, expr in read("lower_bound"):
        variables[id_].lower[dimension] = nodes[expr]
    for id_, dimension, expr in read("upper_bound"):
        variables[id_].upper[dimension] = nodes[expr]
    for id_, expr in read("character_length"):
        variables[id_].length = nodes[expr]
    for id_, expr in read("initial_value"):
        variables[id_].initial = nodes[expr]
    for id_, expr in read("associated"):
        variables[id_].selector = nodes[expr]
    for type_, name, id_ in read("has_component"):
        program.components[type_, name] = variables[id_]


def _load_storage(program: Program, read: Read) -> None:
    variables = program.variables
    for id_, location in sorted(read("storage")):
        variables[id_].locations.append(location)
        program.declarations.setdefault(location, []).append(variables[id_])
    for (id_,) in read("loosely_placed"):
        variables[id_].is_exact = False
    for id_, area, *sizes in read("storage_range"):
        if variable := variables.get(id_):
            variable.area = area
            variable.offset, variable.size = (None if n == "?" else int(n) for n in sizes)
    for location, declared in program.declarations.items():
        if location.startswith("/"):
            views = [_view(variable) for variable in declared]
            is_regular = all(len(each.locations) == 1 and each.is_exact for each in declared)
            if not is_regular or len(set(views)) > 1:
                for variable, view in zip(declared, views, strict=True):
                    variable.view = view


def _view(variable: Variable) -> str:
    """Two COMMON members with one view are the same variable."""
    bounds = [
        (constant_of(variable.lower[d]) if d in variable.lower else 1, constant_of(bound))
        for d, bound in sorted(variable.upper.items())
    ]
    place = variable.locations if variable.is_exact else variable.id
    typing = variable.type, variable.kind, constant_of(variable.length), variable.is_dynamic
    return repr((place, *typing, bounds))


def _load_procedures(program: Program, by_scope: dict[str, list[Statement]], read: Read) -> None:
    procedures, statements = program.procedures, program.statements
    kinds = {id_: kind for id_, kind, _, _ in read("procedure")}
    for id_, entry, exit_ in sorted(read("flow_ends")):
        procedure = procedures[id_] = Procedure(
            id_, kinds[id_], statements[entry], statements[exit_]
        )
        running = {procedure.entry, procedure.exit}
        running.update(end for each in by_scope[id_] for edge in each.edges for end in edge[:2])
        procedure.statements = sorted(running, key=lambda statement: statement.number)
    for id_, _, variable in sorted(read("dummy")):
        if id_ in procedures:
            procedures[id_].dummies.append(program.variables[variable])
    for id_, variable in read("result"):
        procedures[id_].result = program.variables.get(variable)
    for id_, host in read("host"):
        if id_ in procedures:
            procedures[id_].host = host
    for id_, attribute in read("procedure_attribute"):
        procedures[id_].is_elemental |= attribute == "elemental"
    for declared in program.variables.values():
        if declared.scope in procedures:
            procedures[declared.scope].variables.append(declared)


def _load_accesses(program: Program, read: Read) -> None:
    for expr, stmt, id_, path, mode, extent, indirect in read("access"):
        if variable := program.variables.get(id_):
            node = program.nodes[expr]
            access = Access(
                node, variable, path, sys.intern(mode), extent == "whole", indirect == 1
            )
            program.statements[stmt].accesses.append(access)
            # A read of the pointer itself may stand beside the access that goes through it.
            if node.access is None or node.access.mode == "read":
                node.access = access
    for statement in program.statements.values():
        if len(statement.accesses) > 1:
            statement.accesses.sort(key=lambda each: (_number(each.node.id, "."), each[3:]))
    for procedure in program.procedures.values():
        used = {access.variable for each in procedure.statements for access in each.accesses}
        procedure.named.update(*(each.locations for each in (*used, *procedure.dummies)))


def _load_sites(program: Program, read: Read) -> None:
    sites, called = program.sites, {row[0] for row in read("call_site")}
    for id_, stmt, caller, kind, _, _ in sorted(read("site")):
        if id_ in called:
            site = sites[id_] = Site(program.nodes[id_], program.statements[stmt], kind)
            site.statement.sites += (site,)
            program.procedures[caller].sites.append(site)
    for id_, callee in sorted(read("call_target")):
        sites[id_].targets.append(callee)
    for (id_,) in read("unknown_call"):
        sites[id_].is_unknown = True
    for (id_,) in read("ambiguous_site"):
        sites[id_].is_ambiguous = True
    for id_, expr, formal in sorted(read("argument")):
        dummy, actual = program.variables[formal], program.nodes[expr]
        sites[id_].arguments[dummy] = actual
        callee = program.procedures.get(dummy.scope)
        sites[id_].is_repeated |= bool(callee and callee.is_elemental and actual.rank)
