"""Finds the certain mends of an authority record: letter case and namespaces."""

from fondsgraph.ingest.eac.tree import ATTRIBUTES, ELEMENTS, NAMESPACES, WRAPPED
from fondsgraph.ingest.mends import but_for_case, mend_attribute_names, mend_declarations
from fondsgraph.ingest.xml.editor import XmlEditor
from fondsgraph.model.tree import Element


def mend_eac(editor: XmlEditor, root: Element) -> None:
    """Give the editor every certain mend below the root's own name."""
    mend_declarations(editor, root, NAMESPACES)
    pending = [root]
    for element in pending:
        mend_attribute_names(editor, element, ATTRIBUTES)
        for child in element.children if element.name not in WRAPPED else ():
            known = but_for_case(child.name, ELEMENTS)
            if known and child.namespace == root.namespace:
                if known != child.name:
                    editor.rename(child, known)
                    child.name = known
                pending.append(child)
