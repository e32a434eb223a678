"""How a name is read, as plain data: the line of `cfpxl identify`."""

from cfpxl.factors.library import Library
from cfpxl.factors.pricing import factor_for
from cfpxl.messages import Language, say
from cfpxl.model.item import Item
from cfpxl.output.records import Record


def _factor(item: Item, library: Library, language: Language) -> Record | None:
    if (factor := factor_for(library, item)) is None:
        return None
    return {
        "id": factor.id,
        "value": factor.value,
        "unit": f"kgCO2e/({factor.per})" if "·" in str(factor.per) else f"kgCO2e/{factor.per}",
        "name": factor.name if language is Language.ZH else factor.name_en,
        "proxy": factor.proxy,
        "source": say(language, factor.source),
    }


def identity_of(name: str, item: Item, library: Library, language: Language) -> Record:
    """Null for what the name does not say; what is only assumed for the factor is not said."""
    textile = item.textile
    is_stated = (
        textile and textile.fibres and not (textile.shares_assumed or textile.fibres_implied)
    )
    shares = textile.composition if textile and is_stated else {}
    return {
        "name": name,
        "kind": item.kind.value,
        "class": item.variety or None,
        "cas": item.cas or None,
        "composition": {fibre: round(share, 4) for fibre, share in shares.items()} or None,
        "recycled": round(textile.recycled, 4) or None if textile else None,
        "tex": round(textile.tex, 2) if textile and textile.tex else None,
        "strength": item.strength and round(item.strength, 4),
        "factor": _factor(item, library, language),
        "obtained": item.obtained and item.obtained.value,
        "decided_by": item.head or None,
        "near": list(item.near),
    }
