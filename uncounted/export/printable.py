"""Pages to print, as HTML that needs no other file. The templates escape every value."""

from functools import cache

import jinja2


def render(template: str, **values: object) -> bytes:
    return _templates().get_template(f"{template}.html").render(values).encode()


@cache
def _templates() -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("uncounted.export"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
