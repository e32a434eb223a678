"""The figures that charts, text boxes and pivot tables keep of the cells that they show."""

import re
from collections.abc import Callable
from html import unescape

from cfpxl.ooxml.stored import Value, as_xml

# For a reference: the values of its cells, none if they are unknown, or None if it is unaffected.
Lookup = Callable[[str], list[Value] | None]

_SERIES = re.compile(
    rb"(?s)(<(?:\w+:)?f(?:\s[^>]*)?>([^<]+)</(?:\w+:)?f>\s*(?:<(?:\w+:)?nf\b[^<]*<[^<]*)?)"
    rb"((?:<((?:\w+:)?(?:\w+Cache|lvl))\b[^>]*(?<!/)>.*?</\4>\s*)+)"
)
_POINT = re.compile(rb"(?s)<((?:\w+:)?pt)\s[^>]*?(?:/>|>.*?</\1>)")
_FLAT_CACHE = re.compile(rb"<((?:\w+:)?)(num|str|dlblRange)Cache>")
_COUNT = re.compile(rb"<((?:\w+:)?)ptCount\s[^>]*/>")
_TEXT_BOX = re.compile(rb'(?s)<((?:\w+:)?sp)\s[^>]*?textlink="([^"]+)".*?</\1>')
_TEXT = re.compile(rb"(<(?:\w+:)?t>)[^<]*")
_PIVOT_SOURCE = re.compile(rb"<(?:\w+:)?worksheetSource\s[^>]*>")
_PIVOT_CACHE = re.compile(rb"(<(?:\w+:)?pivotCacheDefinition)(\s[^>]*>)")
_ATTRIBUTE = re.compile(rb'\s([\w:]+)="([^"]*)"')


def refreshed_drawing(xml: bytes, lookup: Lookup) -> bytes:
    def series(match: re.Match[bytes]) -> bytes:
        values = lookup(unescape(match[2].decode()))
        return match[0] if values is None else match[1] + _with_points(match[3], values)

    def text_box(match: re.Match[bytes]) -> bytes:
        """Emptied: only a spreadsheet can put the figure into its cell's format."""
        is_stale = lookup(unescape(match[2].decode())) is not None
        return _TEXT.sub(rb"\1", match[0]) if is_stale else match[0]

    return _TEXT_BOX.sub(text_box, _SERIES.sub(series, xml))


def _with_points(cache: bytes, values: list[Value]) -> bytes:
    cache = _POINT.sub(b"", cache)
    flat, count = _FLAT_CACHE.match(cache), _COUNT.search(cache)
    if not flat or not count or not values:
        return cache
    prefix = count[1]
    points = [b'<%sptCount val="%d"/>' % (prefix, len(values))]
    for index, value in enumerate(values):
        if (text := as_xml(value)) and (flat[2] != b"num" or isinstance(value, float)):
            saved = b"<%sv>%s</%sv>" % (prefix, text, prefix)
            points.append(b'<%spt idx="%d">%s</%spt>' % (prefix, index, saved, prefix))
    return cache[: count.start()] + b"".join(points) + cache[count.end() :]


def refreshed_pivot_cache(xml: bytes, lookup: Lookup) -> bytes:
    """Only a spreadsheet can work out a pivot table, so it is asked to when it opens the file."""
    found = _PIVOT_SOURCE.search(xml)
    source = {k: unescape(v.decode()) for k, v in _ATTRIBUTE.findall(found[0] if found else b"")}
    sheet = source.get(b"sheet", "").replace("'", "''")
    if lookup(source.get(b"name") or f"'{sheet}'!{source.get(b'ref', '')}") is None:
        return xml

    def asking(match: re.Match[bytes]) -> bytes:
        return match[1] + b' refreshOnLoad="1"' + re.sub(rb'\srefreshOnLoad="\w*"', b"", match[2])

    return _PIVOT_CACHE.sub(asking, xml, count=1)
