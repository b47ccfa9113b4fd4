"""Keeps a model's answer on the blocks that it meant, when the spec has changed since."""

from copy import deepcopy
from typing import Any

from transpile.edit import Target, nodes
from transpile.edit.addresses import matches
from transpile.spec import tree as s
from transpile.studio.workspace import refusal

Operation = dict[str, Any]


def retargeted(asked: s.Spec, present: s.Spec, operations: list[Operation]) -> list[Operation]:
    """The operations, written for `asked`, as they read for `present`; or a refusal."""
    old, new = nodes(asked), nodes(present)
    operations, created = deepcopy(operations), set[str]()
    are_paths_shifted = False
    for operation in operations:
        for holder, key in _addresses(operation):
            if (address := holder[key]) in created:
                continue
            meant = matches(asked, address)
            block = _counterpart(meant[0], old, new) if len(meant) == 1 else None
            if block and matches(present, address) == [block]:
                continue
            if block is None or (are_paths_shifted and block.address != block.name):
                raise refusal(f"`{address}` changed while the model was answering; ask again")
            holder[key] = block.address
        if "id" in operation:
            created.add(operation["id"])
        # Blocks that come, go or change their type shift the paths around them, but no names.
        are_paths_shifted |= "id" in operation or operation["op"] in ("remove_block", "change_mark")
    return operations


def _addresses(operation: Operation) -> list[tuple[Any, str | int]]:
    children, relations = operation.get("children", []), operation.get("relations", [])
    return [
        *((operation, key) for key in ("target", "parent") if key in operation),
        *((children, place) for place in range(len(children))),
        *((relation, key) for relation in relations for key in ("source_id", "target_id")),
    ]


def _counterpart(block: Target, old: list[Target], new: list[Target]) -> Target | None:
    """The only one with its name or its content, or else the one in its place."""
    old, new = ([t for t in tree if t.kind == block.kind] for tree in (old, new))
    for trait in ("name", "node") if block.name else ("node",):
        before, after = (
            [t for t in tree if getattr(t, trait) == getattr(block, trait)] for tree in (old, new)
        )
        if len(before) == len(after) == 1:
            return after[0]
    if [t.path for t in old] != [t.path for t in new]:
        return None
    pairs = list(zip(old, new, strict=True))
    if any(a.properties != z.properties for a, z in pairs if a.path != block.path):
        return None
    return next(z for a, z in pairs if a.path == block.path)
