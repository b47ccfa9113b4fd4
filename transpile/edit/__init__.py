"""Atomic operations, on a spec of any dialect.

`apply` turns a Spec into another; `edit` goes from a file or a text to checked `.viz` text;
`nodes` lists what an operation can name as its target.
"""

from transpile.edit.addresses import Target, nodes
from transpile.edit.editor import apply, edit
from transpile.edit.operations import (
    AddStep,
    ChangeMark,
    CreateBasic,
    CreateCompositor,
    CreateRepeater,
    EncodeData,
    ModifyParams,
    Operation,
    RemoveBlock,
    Script,
    json_schema,
    read_operations,
)

__all__ = [
    "AddStep",
    "ChangeMark",
    "CreateBasic",
    "CreateCompositor",
    "CreateRepeater",
    "EncodeData",
    "ModifyParams",
    "Operation",
    "RemoveBlock",
    "Script",
    "Target",
    "apply",
    "edit",
    "json_schema",
    "nodes",
    "read_operations",
]
