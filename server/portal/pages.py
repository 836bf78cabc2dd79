"""The pages behind IRIs. Their routes belong to the harvest part, which also serves their data."""

from fondsgraph.server.portal.record import record_page
from fondsgraph.server.portal.reference import code_list_page, ontology_page, shapes_page

__all__ = ["code_list_page", "ontology_page", "record_page", "shapes_page"]
