"""YAML as a tree of plain text with line numbers. PyYAML's own typing would read 030 as 24 and yes as 1."""

import re
from dataclasses import dataclass, field

import yaml

from tunnelcalc.errors import CaseError, Fault

MAX_BYTES = 1 << 20
MAX_DEPTH = 20
MAX_NODES = 100_000

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")}
# Pasted spaces would pass for part of a key or of the indentation.
_SPACES = {**dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f"), " "), 0x200B: None, 0xFEFF: None}


@dataclass
class Node:
    """A scalar, a list of `items`, or a mapping whose `items` are keys and values by turns."""

    kind: str
    line: int | None
    text: str = ""
    quoted: bool = False
    items: list["Node"] = field(default_factory=list)
    size: int = 1
    depth: int = 0

    @property
    def is_empty(self) -> bool:
        is_null = not self.quoted and self.text in ("~", "null", "Null", "NULL")
        return self.kind == "scalar" and (is_null or not self.text.strip())


def _syntax_fault(text: str, source: str, error: yaml.YAMLError) -> Fault:
    if tab := re.search(r"^ *\t[ \t]*[^#\s]", text, re.MULTILINE):
        line = text.count("\n", 0, tab.start()) + 1
        return Fault("a tab in the indentation. Indent with spaces.", source=source, line=line)
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        control = re.search("[\x00-\x08\x0b-\x1f\x7f-\x84\x86-\x9f]", text)
        at = text.count("\n", 0, control.start()) + 1 if control else None
        return Fault(
            "holds a control character, so it is not a text file. Save it as plain text.", "", source, at
        )
    line = error.problem_mark.line
    if error.context_mark and re.search("flow|quoted|simple key", error.context or ""):
        line = error.context_mark.line
    fix = "Check the indentation, put a space after each colon, and quote any text that holds a colon."
    return Fault(f"not valid YAML ({error.problem}). {fix}", source=source, line=line + 1)


def parse_yaml(text: str, source: str) -> Node | None:
    """The one document in the text; None when there is none."""
    text = text.translate(_SPACES).replace("\r\n", "\n").replace("\r", "\n")
    documents: list[Node] = []
    open_nodes: list[tuple[Node, str | None]] = []
    anchors: dict[str, Node] = {}
    count = 0

    def refuse(problem: str, line: int | None) -> CaseError:
        return CaseError([Fault(problem, source=source, line=line)])

    try:
        for event in yaml.parse(text, Loader=_LOADER):
            line = event.start_mark.line + 1 if event.start_mark else 1
            if (tag := getattr(event, "tag", None)) and tag != "!" and tag not in _PLAIN_TAGS:
                raise refuse(f"the tag {tag} has no meaning in a case. Remove it, or quote the text.", line)
            anchor: str | None = None
            if isinstance(event, yaml.CollectionStartEvent):
                count += 1
                kind = "mapping" if isinstance(event, yaml.MappingStartEvent) else "list"
                open_nodes.append((Node(kind, line, depth=1), event.anchor))
                if len(open_nodes) > MAX_DEPTH:
                    raise refuse(f"is nested more than {MAX_DEPTH} deep, which is the limit.", line)
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                node, anchor = open_nodes.pop()
            elif isinstance(event, yaml.ScalarEvent):
                node, anchor = Node("scalar", line, event.value, bool(event.style)), event.anchor
                count += 1
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise refuse(
                        f"*{event.anchor} has no complete &{event.anchor} before it. Define it first.", line
                    )
                node = anchors[event.anchor]
                count += node.size
            else:
                continue
            if count > MAX_NODES:
                raise refuse(
                    f"has more than {MAX_NODES:,} nodes, aliases included, which is the limit.", line
                )
            if len(open_nodes) + node.depth > MAX_DEPTH:
                raise refuse(f"is nested more than {MAX_DEPTH} deep, which is the limit.", line)
            if anchor:
                anchors[anchor] = node
            if open_nodes:
                parent = open_nodes[-1][0]
                parent.items.append(node)
                parent.size, parent.depth = parent.size + node.size, max(parent.depth, node.depth + 1)
            elif not node.is_empty:
                documents.append(node)
    except yaml.YAMLError as error:
        raise CaseError([_syntax_fault(text, source, error)]) from None
    except UnicodeError:
        raise CaseError([Fault("holds a character that is not valid text.", source=source)]) from None
    if len(documents) > 1:
        raise refuse("a second document begins here. Keep each case in a file of its own.", documents[1].line)
    return documents[0] if documents else None
