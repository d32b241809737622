"""Keeping users' text as text, where Markdown is shown."""

import re

# Streamlit finds emoji codes, icons, arrows and bare addresses after Markdown's escapes are gone,
# so those patterns are broken up by an empty span. An invisible letter would be copied with the
# text.
_BREAK = ":gray[]"
_SPECIAL = re.compile(r"(?i)((?:[:@]|www)(?=\S)|[<>~-](?=[-=>]))|[!-/:-@\[-`{-~]")


def literal(text: str) -> str:
    """Markdown that shows `text`, on one line, exactly as it was typed."""

    def escaped(match: re.Match[str]) -> str:
        is_punctuation = len(match[0]) == 1
        begins_a_pattern = match[1] is not None
        backslash = "\\" if is_punctuation else ""
        return backslash + match[0] + (_BREAK if begins_a_pattern else "")

    return _SPECIAL.sub(escaped, " ".join(text.split()))


def plain(markdown: str) -> str:
    """The text of our own Markdown, with any `literal` in it."""
    return re.sub(r"\\(.)|\*\*|:gray\[\]|:primary\[|\]", lambda match: match[1] or "", markdown)
