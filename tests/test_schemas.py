"""The published JSON Schemas are current, and accept the gallery's documents."""

import json
import runpy
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[1]
SCRIPT = runpy.run_path(str(ROOT / "docs" / "make_schemas.py"))


def test_the_schemas_are_up_to_date():
    published = {file.name: file.read_text(encoding="utf-8") for file in SCRIPT["FOLDER"].iterdir()}
    assert published == SCRIPT["schemas"](), "run python docs/make_schemas.py"


@pytest.mark.parametrize("dialect", ["revis", "gdsl"])
def test_a_schema_accepts_the_documents_of_its_dialect(dialect):
    schema = json.loads((SCRIPT["FOLDER"] / f"{dialect}.schema.json").read_text(encoding="utf-8"))
    Draft202012Validator.check_schema(schema)
    documents = [json.loads(f.read_text()) for f in (ROOT / "golden" / dialect).glob("*.json")]
    assert documents
    for document in documents:
        Draft202012Validator(schema).validate(document)
