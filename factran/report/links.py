"""The name of each page, and the text that links to pages."""

import re
from collections.abc import Iterable
from hashlib import blake2b

from markupsafe import Markup, escape

from factran.report.highlighting import marked

_PLAIN_PROCEDURE = re.compile(r"[a-z0-9_]{1,63}(::[a-z0-9_]{1,63}){0,2}")
_NOTABLE = re.compile(r"`([^`]+)`|([^\s(`]+):([1-9][0-9]*)")


class Links:
    """Addresses are relative to the report's folder, and hold only letters, digits and `_-./#`."""

    def __init__(self, procedures: Iterable[str], files: Iterable[str]) -> None:
        self.procedures = {name: f"procedures/{_procedure_stem(name)}.html" for name in procedures}
        self.files = {name: f"sources/{_stem(name)}.html" for name in files}

    def procedure(self, root: str, name: str) -> Markup:
        return _link(root, self.procedures.get(name), name)

    def place(self, root: str, file: str, line: int = 0, text: object = None) -> Markup:
        page = self.files.get(file)
        shown = text or (f"{file}:{line}" if line else file)
        return _link(root, page and page + f"#L{line}" * bool(line), str(shown))

    def message(self, root: str, text: str, here: str = "") -> Markup:
        """With its `code` marked and its places linked. Those in the file `here` are cut short."""
        text, parts, done = marked(text), [], 0
        for found in _NOTABLE.finditer(text):
            code, file, line = found.groups()
            if code or file in self.files:
                parts.append(escape(text[done : found.start()]))
                short = f"line {line}" if file == here else None
                parts.append(
                    Markup('<code class="quoted">{}</code>').format(code)
                    if code
                    else self.place(root, file, int(line), short)
                )
                done = found.end()
        return Markup().join([*parts, text[done:]])


def _link(root: str, address: str | None, text: str) -> Markup:
    shown = escape(marked(text))
    return Markup(f'<a href="{root}{address}">{shown}</a>') if address else shown


def _procedure_stem(name: str) -> str:
    return name.replace("::", ".") if _PLAIN_PROCEDURE.fullmatch(name) else _stem(name)


def _stem(name: str) -> str:
    """Names may differ only in case or in odd characters, so a digest tells them apart."""
    words = re.findall(r"[a-z0-9_]+", name.lower().rpartition("/")[2])
    return f"{'.'.join(words)[:60]}-{blake2b(name.encode(), digest_size=5).hexdigest()}"
