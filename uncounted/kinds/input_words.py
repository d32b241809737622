"""A survey's inputs in words, from its link: those to name beside an answer, and all of them."""

from collections.abc import Iterable, Sequence

from estimators.formatting import number
from uncounted.kinds.kind import Counts, Form, Kind, Settings
from uncounted.kinds.links import Inputs, Parameter

TOO_LONG = "too long to give here or in the link"

# In characters. A longer list is cut short.
_LONGEST_BESIDE_ANSWER = 36
_LONGEST_IN_REPORT = 400
# Enough to give back any number as it was typed.
_ALL_DIGITS = 12


def options_set(kind: Kind, counts: Counts, settings: Settings, unit: str = "") -> list[str]:
    """A short phrase for each of a survey's optional inputs that is not at its default."""
    address = counts.address(settings)
    if not address.has_page:
        # Its inputs are a summary of the data, and nothing that the user set.
        return []
    return not_at_default(_form_of(kind, address.inputs).optional, address.inputs, unit)


def all_inputs(
    kind: Kind, counts: Counts, settings: Settings, unit: str = "", *, is_in_link: bool = True
) -> str:
    """Every input of a survey, as `in_full` gives them."""
    address = counts.address(settings)
    form = _form_of(kind, address.inputs)
    words = in_full(form.required, form.optional, address.inputs, unit, is_in_link=is_in_link)
    return words if address.has_page else f"{words} (the full data are {TOO_LONG})"


def not_at_default(parameters: Iterable[Parameter], inputs: Inputs, unit: str = "") -> list[str]:
    """A short phrase for each of `parameters` that `inputs` sets to other than its default.

    `unit` follows each number that is no count.
    """
    phrases = []
    for parameter in parameters:
        if _is_set(parameter, inputs):
            whole = _optional_value(parameter, inputs)
            value = (
                _shortened(whole, _LONGEST_BESIDE_ANSWER) if parameter.holds == "numbers" else whole
            )
            phrases.append(_phrase(parameter, value if value == whole else f"{value} …", unit))
    return phrases


def in_full(
    required: Sequence[Parameter],
    optional: Sequence[Parameter],
    inputs: Inputs,
    unit: str = "",
    *,
    is_in_link: bool = True,
) -> str:
    """Each of these inputs, with those left at their defaults, for a report.

    A long list is cut short, and says whether the link holds the rest.
    """
    rest = "the link holds them all" if is_in_link else f"they are {TOO_LONG}"
    phrases = []
    for parameter in (*required, *optional):
        if not parameter.text(inputs):
            phrases.append(parameter.phrase_if_blank)
            continue
        write = _optional_value if parameter in optional else _value
        whole = write(parameter, inputs)
        value = _shortened(whole, _LONGEST_IN_REPORT)
        phrase = _phrase(parameter, value, unit)
        phrases.append(phrase if value == whole else f"{phrase} and so on ({rest})")
    return "; ".join(filter(None, phrases))


def exactly(value: float) -> str:
    """A number that the user gave, unrounded."""
    return number(value, _ALL_DIGITS)


def _form_of(kind: Kind, inputs: Inputs) -> Form:
    """The form in which these inputs give a survey of this kind."""
    return next(form for form in kind.forms if form.required[0].key in inputs)


def _is_set(parameter: Parameter, inputs: Inputs) -> bool:
    if parameter.holds == "number":
        return (parameter.number(inputs) or 0) != (parameter.default or 0)
    return parameter.text(inputs) != parameter.text({})


def _phrase(parameter: Parameter, value: str, unit: str) -> str:
    if unit and not parameter.is_count and parameter.holds != "choice":
        value = f"{value} {unit}"
    return parameter.phrase.format(value) if parameter.phrase else f"{parameter.label}: {value}"


def _value(parameter: Parameter, inputs: Inputs) -> str:
    text = parameter.text(inputs)
    if parameter.holds == "choice":
        return parameter.options[text].lower()
    if parameter.holds == "number":
        return exactly(parameter.number(inputs) or 0)
    # The items have no thousands separators, which would look like the commas between them.
    items = text.rstrip(",").split(",")
    return ", ".join(item or "blank" for item in items).replace(";", " / ")


def _optional_value(parameter: Parameter, inputs: Inputs) -> str:
    """As `_value`, except that a list which never varies is given once."""
    first, *others = parameter.text(inputs).split(",")
    if others and set(others) == {first}:
        return f"{first} each time"
    return _value(parameter, inputs)


def _shortened(value: str, longest: int) -> str:
    """As many whole items of a list as fit, and at least one."""
    if len(value) <= longest:
        return value
    fitting, _, _ = value[:longest].rpartition(", ")
    return fitting or value.partition(", ")[0]
