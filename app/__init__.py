"""fondsgraph: archival descriptions as one RDF graph.

The names in `__all__` are the public interface. The subpackages are internal, and may change.
"""

import lazy_loader

# __init__.pyi lists the names. Each loads on first use, so that `--help` and workers start fast.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
