"""Taking a column's label apart into a name and a unit."""

from __future__ import annotations

import re

from ..units import is_usual_unit

_PREFIX = re.compile(r"[ _][mMuUµμn][ _]$")
_FUNCTION = re.compile(r"(?<![a-z])(?:log_?10|log|lg|ln|dex)$", re.IGNORECASE)
_LOGARITHM = re.compile(
    r"(?<![a-z])(?:(?P<natural>log_?e(?![a-z])|ln(?=[^a-z]|$|f|sb|wav|lam|[rxi]$))"
    r"|[ed]?log|(?:lg|dex)(?=[^a-z]|$|f|sb|wav|lam|[rxi]$))",
    re.IGNORECASE,
)
_MAGNITUDES = re.compile(
    r"(?<![a-z])(?:[a-z]{0,4}mags?|magnitudes?|m[ _]?(?:ab|st|vega))(?:ab|st|vega|err)?(?![a-z])",
    re.IGNORECASE,
)
_ERROR_LAST = re.compile(r"(.*jy.*)[ _](err|error|unc|sigma)", re.IGNORECASE)


def words_in(text: str) -> list[str]:
    """The runs of letters and digits, in lower case."""
    return re.findall(r"[^\W_]+", text.casefold())


def squashed(text: str) -> str:
    """Only the letters and digits, in lower case: a name, however it is punctuated."""
    return "".join(words_in(text))


def logarithm_in(name: str) -> str:
    """ "log" or "ln", if a name says that its column holds logarithms; or else ""."""
    found = _LOGARITHM.search(name)
    return "" if not found else "ln" if found["natural"] else "log"


def names_magnitudes(name: str) -> bool:
    """Whether a name is like Vmag, m_AB or magnitude."""
    return any(found[0].lower() != "imag" for found in _MAGNITUDES.finditer(name)) or (
        name in ("Imag", "IMAG")
    )


def last_bracket(text: str) -> tuple[str, str] | None:
    """What comes before the brackets that end a text, and what is in them."""
    depth = 0
    if text.endswith((")", "]")):
        for index in reversed(range(len(text))):
            depth += (text[index] in ")]") - (text[index] in "([")
            if not depth:
                return text[:index].strip(" _"), text[index + 1 : -1].strip()
    return None


def split_label(label: str) -> tuple[str, str]:
    """The name and the unit, which is "" if the label has none."""
    if bracketed := last_bracket(label):
        head, inner = bracketed
        if _FUNCTION.search(head):  # log(F/mJy)
            name, unit = split_label(inner)
            return f"{head} {name}".strip(), unit
        name, unit = split_label(head)
        if unit and not is_usual_unit(inner):
            # In "flux mag(AB)" the brackets belong to the unit; in "flux_mJy (obs)" they don't.
            whole = f"{unit}({inner})"
            return (name, whole) if is_usual_unit(whole) else (f"{name} {inner}", unit)
        return head, inner
    if middle := re.fullmatch(r"([^(\[]*)[(\[]([^()\[\]]*)[)\]](.*)", label):
        if is_usual_unit(middle[2]):
            return f"{middle[1].strip()} {middle[3].strip()}", middle[2]
        return label, ""
    if last := _ERROR_LAST.fullmatch(label):
        name, unit = split_label(last[1])
        return f"{name}_{last[2]}", unit
    for start in [0, *(gap.end() for gap in re.finditer(r"[ _/,]+|(?=%$)", label))]:
        if is_usual_unit(label[start:]):
            # In "flux m Jy" the letter may be a prefix, so the unit is not known to be Jy.
            if label[start:].lower().startswith("jy") and _PREFIX.search(label[:start]):
                start -= 2
            return re.sub(r" in$", "", label[:start].strip(" _/,")), label[start:]
    return label, ""
