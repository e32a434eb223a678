"""What a document on disk says of itself: whether it is ours, for whom, and of what result."""

import json
import re
import uuid
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import NamedTuple

from cfpxl.batch.save import read_file
from cfpxl.ooxml.archive import is_sealed
from cfpxl.ooxml.limits import refusing_damage
from cfpxl.ooxml.package import Package
from cfpxl.problems import Refusal

_FINGERPRINT = re.compile(rb"cfpxl:([0-9a-f]{16})")
_PACT_IDS = uuid.uuid5(uuid.NAMESPACE_OID, "cfpxl")
_HEAD_OF_PACT = dict.fromkeys(("specVersion", "status", "companyName", "companyIds"))


class Document(NamedTuple):
    data: bytes = b""
    fingerprint: str | None = None  # None for a file that was never ours
    is_untouched: bool = False
    words: str = ""

    def names(self, mill: str) -> bool:
        return "".join(mill.split()) in "".join(self.words.split())


def document_at(path: Path) -> Document:
    with suppress(Refusal), refusing_damage():
        data = read_file(path)
        return _word_file(data) if path.suffix == ".docx" else _pact_file(data)
    return Document()


def _fingerprint(data: bytes) -> str | None:
    return match[1].decode() if (match := _FINGERPRINT.search(data)) else None


def _word_file(data: bytes) -> Document:
    """Word and WPS keep a document's keywords when they save."""
    package = Package(data)
    fingerprint = _fingerprint(package.read("docProps/core.xml"))
    if not is_sealed(data):
        return Document(data, fingerprint)
    words = unescape(re.sub("<[^>]*>", "", package.read("word/document.xml").decode()))
    return Document(data, fingerprint, True, words)


def _pact_file(data: bytes) -> Document:
    """Its id is a hash of its content, in which what was unknown stood as null."""
    with suppress(ValueError, TypeError, LookupError):
        content = _HEAD_OF_PACT | json.loads(data)
        id_, _ = content.pop("id"), content.pop("created")
        if id_ == str(uuid.uuid5(_PACT_IDS, json.dumps(content))):
            return Document(data, _fingerprint(data), True, content["companyName"] or "")
    return Document(data, _fingerprint(data))
