"""Writes the JSON Schemas in schemas/ from the models that read the documents."""

import json
from pathlib import Path

from transpile.edit import json_schema as operations_schema
from transpile.frontends.gdsl.model import json_schema as gdsl_schema
from transpile.frontends.revis.model import json_schema as revis_schema

FOLDER = Path(__file__).resolve().parent.parent / "schemas"
DRAFT = "https://json-schema.org/draft/2020-12/schema"


def schemas() -> dict[str, str]:
    """The text of each file, by its name."""
    made = {"revis": revis_schema(), "gdsl": gdsl_schema(), "operations": operations_schema()}
    return {
        f"{name}.schema.json": json.dumps({"$schema": DRAFT, **schema}, indent=2) + "\n"
        for name, schema in made.items()
    }


if __name__ == "__main__":
    for name, text in schemas().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
