"""Ordering relations so that each is complete before it is negated or aggregated."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import CycleError, TopologicalSorter

from factran.solvers.datalog.private_cache import digest
from factran.solvers.datalog.program import Relation, Stratum
from factran.solvers.datalog.syntax import Atom, Rule, atoms
from factran.store.errors import RuleError


def stratify(relations: Mapping[str, Relation], rules: Iterable[Rule]) -> dict[str, Stratum]:
    """The stratum of each of `relations`. The rules may also read relations defined elsewhere."""
    rules_of: dict[str, list[Rule]] = defaultdict(list)
    for rule in rules:
        rules_of[rule.head.relation].append(rule)
    reads = {
        key: sorted({atom.relation for rule in rules_of[key] for atom in atoms(rule.body)})
        for key in relations
    }
    strata: dict[str, Stratum] = {}
    for members in _components({key: [*filter(reads.__contains__, reads[key])] for key in reads}):
        own = tuple(rule for key in members for rule in rules_of[key])
        for rule in own:
            for atom in atoms(rule.body):
                direct = any(atom is literal for literal in rule.body)
                if atom.relation in members and (atom.negated or not direct):
                    raise _cycle(rule, atom, direct, reads, relations)
        needs = sorted({read for key in members for read in reads[key]} - set(members))
        content = digest(repr([relations[key] for key in members]), repr(own))
        is_recursive = len(members) > 1 or members[0] in reads[members[0]]
        strata |= dict.fromkeys(members, Stratum(members, own, (*needs,), content, is_recursive))
    return strata


def _components(graph: dict[str, list[str]]) -> list[tuple[str, ...]]:
    try:
        TopologicalSorter({key: set(reads) - {key} for key, reads in graph.items()}).prepare()
    except CycleError:
        import networkx

        edges: dict[str, Iterable[str]] = dict(graph)
        dependencies: networkx.DiGraph[str] = networkx.DiGraph(edges)
        found = networkx.strongly_connected_components(dependencies)
        return [tuple(sorted(members)) for members in found]
    # So it is for most users' rules, which would take longer to import networkx than to answer.
    return [(key,) for key in graph]


def _cycle(
    rule: Rule,
    atom: Atom,
    is_negation: bool,
    reads: dict[str, list[str]],
    relations: Mapping[str, Relation],
) -> RuleError:
    import networkx

    edges: dict[str, Iterable[str]] = dict(reads)
    back = networkx.shortest_path(networkx.DiGraph(edges), atom.relation, rule.head.relation)
    names = [relations[key].name for key in (rule.head.relation, *back)]
    way = "negation" if is_negation else "an aggregate"
    return atom.at.error(
        f"`{names[0]}` depends on itself through {way}: {' -> '.join(names)}",
        f"`{names[1]}` must be complete before this rule runs, so define it without `{names[0]}`."
        if names[0] != names[1]
        else "Split it into two relations, of which the second reads the finished first.",
    )
