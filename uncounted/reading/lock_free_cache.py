"""A `cached_property` with no lock.

Python 3.11's holds one lock for all instances of a class, so one visitor's long file would keep
every other visitor's waiting.
"""

import functools
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        def __get__(self, instance, owner=None):
            if instance is None:
                return self
            value = instance.__dict__[self.attrname] = self.func(instance)
            return value
