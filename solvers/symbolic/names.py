"""Names for a procedure's symbols, so that values can be shown as Fortran."""

from factran.solvers.algebra.text import Printer
from factran.solvers.algebra.values import Value
from factran.solvers.model.records import Node
from factran.solvers.symbolic.analysis import SymbolicAnalysis
from factran.solvers.symbolic.procedure import ProcedureValues
from factran.solvers.symbolic.state import PRESENCE, Key, Symbol


class Names:
    """`n` is the value on entry, or `n@entry` if the procedure changes `n`. `k@12` is an unknown
    value that `k` got at line 12, and `iteration@12` counts a loop's earlier iterations.
    """

    def __init__(self, analysis: SymbolicAnalysis, values: ProcedureValues) -> None:
        self._analysis = analysis
        self._values = values
        self._printer = Printer(self.of_value)
        self._last = values.states[values.procedure.exit]

    def __call__(self, value: Value) -> str | None:
        """None if it cannot be written."""
        return self._printer.or_none(value)

    def of_key(self, key: Key) -> str:
        variable = self._analysis.variable_at(key.root, self._values.procedure)
        name = variable.name if variable else key.root.rpartition("::")[2]
        path, is_bound, inquiry = key.path.partition("%(")
        if is_bound:
            which, dimension = inquiry.rstrip(")").split()
            return f"{which}({name}{path}, {dimension})"
        return f"present({name})" if key.space == PRESENCE else name + path

    def of_value(self, value: Value) -> str | None:
        if value.op == "viewed":
            return self._viewed(value)
        if value.op in ("part", "fitted") and (whole := value.operands[0]).op == "leaf":
            symbol: Symbol = whole.data
            if symbol.key and value.op == "part":
                symbol = symbol._replace(key=symbol.key._replace(path=symbol.key.path + value.data))
            return self._of_symbol(symbol)
        return self._of_symbol(value.data) if value.op == "leaf" else None

    def _viewed(self, value: Value) -> str | None:
        keys = [each.data.key for each in value.operands if each.op == "leaf" and each.data.key]
        declared = self._analysis.program.declarations.get(keys[0].root, []) if keys else []
        alike = [each for each in declared if each.view and value.data.startswith(each.view)]
        own = [each for each in alike if each.scope == self._values.procedure.id] or alike
        if not own or len(keys) < len(value.operands):
            return None
        suffixes = [self._of_symbol(each.data).partition("@")[2] for each in value.operands]
        return "@".join(filter(None, [own[0].name, max(suffixes)]))

    def _of_symbol(self, symbol: Symbol) -> str:
        if symbol.kind == "index" and symbol.key is None and symbol.owner:
            return f"iteration@{symbol.owner.headers[0].line}"
        if isinstance(limit := symbol.detail, Node):
            return f"{limit.role}@{limit.statement.line}"
        name = self.of_key(symbol.key) if symbol.key else "condition"
        if symbol.kind == "start":
            return f"{name}@entry" if symbol.key and self._last.has_changed(symbol.key) else name
        return f"{name}@{symbol.at.line}" if symbol.at and symbol.kind == "opaque" else name
