"""What a file really is. The content decides, not the extension."""

import re
from enum import StrEnum

from cfpxl.grid.compound import SIGNATURE, entry_names
from cfpxl.ooxml.limits import refusing_damage
from cfpxl.ooxml.package import CONTENT_TYPES, ROOT, Package
from cfpxl.ooxml.size import opened_within_limits
from cfpxl.problems import Refusal


class Format(StrEnum):
    """After the first four, each value is a case of the problem `unreadable`."""

    XLSX = "xlsx"
    XLSM = "xlsm"
    XLS = "xls"  # WPS's .et too
    ODS = "ods"
    XLSB = "xlsb"
    HTML = "html"
    XML = "xml"
    TEXT = "text"
    PASSWORD = "password"
    LABELLED = "labelled"
    ENCRYPTED = "encrypted"
    EMPTY = "empty"
    DAMAGED = "damaged"
    OTHER = "other"

    @property
    def takes_results(self) -> bool:
        return self in (Format.XLSX, Format.XLSM)


_OTHER_FILES = (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"Rar!", b"7z\xbc", b"\x1f\x8b")
_BARE_BIFF = re.compile(rb"\x09[\x00\x02\x04\x08][\x04-\x14]\x00")
_HTML = re.compile(r"<(!doctype html|html|table|body|meta)\b|^mime-version:")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19]")


def sniff(data: bytes) -> Format:
    """Raises a `Refusal` only for a file that is too large to open."""
    try:
        with refusing_damage():
            return identify(data)[0]
    except Refusal as refusal:
        code, _, case = refusal.problem.key.partition(".")
        if code != "unreadable":
            raise
        return Format(case)


def identify(data: bytes) -> tuple[Format, Package | None]:
    if package := opened_within_limits(data):
        return _of_package(package), package
    if data.startswith(SIGNATURE):
        return _of_compound_file(entry_names(data)), None
    return _of_head(data[:4096]), None


def _of_package(package: Package) -> Format:
    if "META-INF/manifest.xml" in package and CONTENT_TYPES not in package:
        if any(b"encryption-data" in chunk for chunk in package.chunks("META-INF/manifest.xml")):
            return Format.PASSWORD
        kind = next(package.chunks("mimetype"), b"") if "mimetype" in package else b"spreadsheet"
        return Format.ODS if b"spreadsheet" in kind else Format.OTHER
    main = package.related(ROOT, "officeDocument")
    if main is None:
        return Format.DAMAGED if CONTENT_TYPES in package else Format.OTHER
    if main.lower().endswith(".bin"):
        return Format.XLSB
    kind_of_main = package.content_type(main)
    if "word" in kind_of_main or "presentation" in kind_of_main:
        return Format.OTHER
    return Format.XLSM if "macroEnabled" in kind_of_main else Format.XLSX


def _of_compound_file(names: set[str]) -> Format:
    """The names of the protected forms are those of [MS-OFFCRYPTO]."""
    if any(name.lstrip("\t").startswith("drm") for name in names):
        return Format.LABELLED
    if names & {"encryptioninfo", "encryptedpackage"}:
        return Format.PASSWORD
    if "worddocument" in names:
        return Format.OTHER
    return Format.XLS if names & {"workbook", "book"} else Format.OTHER


def _of_head(head: bytes) -> Format:
    if not head.strip(b"\x00"):
        return Format.DAMAGED if head else Format.EMPTY
    if head.startswith(b".pfile"):
        return Format.LABELLED
    if head.startswith(_OTHER_FILES):
        return Format.OTHER
    if _BARE_BIFF.match(head):
        return Format.XLS
    wide = head.startswith((b"\xff\xfe", b"\xfe\xff"))
    text = head.decode("utf-16" if wide else "utf-8-sig", "replace").lstrip().lower()
    if _CONTROL.search(text):
        # Each maker of such software has its own header; all leave bytes that nothing else fits.
        return Format.ENCRYPTED
    if text.startswith("<?xml") and "<html" not in text:
        return Format.XML
    return Format.HTML if _HTML.search(text) else Format.TEXT
