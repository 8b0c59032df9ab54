"""Points-to lets one variable serve for others. That must change no row."""

import random
from itertools import product

STATEMENTS = [
    "{0} => {1}",
    "{0}%next => {1}",
    "{0} => {1}%next",
    "{2} => {0}%amount",
    "{0}%amount => {2}",
    "call {3}({0}, {1})",
    "call {3}({0}, {1})",
]


def linked_module(seed):
    choices, names = random.Random(seed), [f"work{n}" for n in range(6)]
    lines = [
        f"module list{seed}",
        "type node\ntype(node), pointer :: next\nreal, pointer :: amount\nend type",
        "type(node), pointer :: head\nreal, pointer :: total\ncontains",
    ]
    for name in names:
        lines.append(f"recursive subroutine {name}(a, b)")
        lines.append("type(node), pointer :: a, b, c, d\nreal, pointer :: x")
        for statement in choices.choices(STATEMENTS, k=3):
            nodes = choices.sample(["a", "b", "c", "d", "a", "b", "head"], 2)
            lines.append(
                statement.format(*nodes, choices.choice(["x", "total"]), choices.choice(names))
            )
        lines.append("end subroutine")
    return "\n".join([*lines, "end module\n"])


def plain_closure(rows):
    """Every address through every variable, as the comments in pointers.dl state the rules."""
    enclosing = {var for (var,) in rows("encloses_pointer")}
    owners = {var: proc for proc, var in rows("dummy_or_result")}
    dummies, automatic, bindings = (
        set(rows("dummy_of")),
        set(rows("automatic")),
        rows("same_holder"),
    )
    together = [(one, other) for one, other in product(bindings, repeat=2) if one[0] == other[0]]
    through = {
        (holder, source) for holder, indirect, source in rows("assigned_address") if indirect
    }
    reaches = {(holder, source) for holder, _, source in rows("assigned_address")}
    size = None
    while size != (size := len(reaches) + len(through)):
        targets = {}
        for holder, target in reaches:
            targets.setdefault(holder, []).append(target)
        through |= {(a, b) for (_, a, f), (_, b, g) in together if (f, g) in reaches}
        for _, actual, formal in bindings:
            callee = owners[formal]
            through |= {(actual, s) for s in targets.get(formal, ()) if (callee, s) not in dummies}
            outliving = [holder for holder in targets if (callee, holder) not in automatic]
            reaches |= {(holder, actual) for holder in outliving if (holder, formal) in reaches}
        reaches |= {(p, s) for h, s in through for p in enclosing & {*targets.get(h, ())} - {s}}
        reaches |= {(h, t) for h, between in reaches for t in targets.get(between, ())} | through
    return reaches


def test_deputies_change_no_row(tree):
    tree.write({f"list{seed}.f90": linked_module(seed) for seed in range(12)}).analyze()

    def rows(name):
        return tree.evaluator.table(name).rows

    assert set(rows("points_to")) == plain_closure(rows)
    assert len(rows("deputy")) > 20
    assert len(rows("sketch.reaches")) < len(rows("points_to"))
