"""The five atomic operations, on a spec of any dialect.

`apply` turns a Spec into another; `edit` goes from a file or a text to checked `.viz` text;
`nodes` lists what an operation can name as its target.
"""

from transpile.edit.addresses import Target, nodes
from transpile.edit.editor import apply, edit
from transpile.edit.operations import (
    CreateBasic,
    CreateCompositor,
    CreateRepeater,
    EncodeData,
    ModifyParams,
    Operation,
    Script,
    json_schema,
    read_operations,
)

__all__ = [
    "CreateBasic",
    "CreateCompositor",
    "CreateRepeater",
    "EncodeData",
    "ModifyParams",
    "Operation",
    "Script",
    "Target",
    "apply",
    "edit",
    "json_schema",
    "nodes",
    "read_operations",
]
