"""XML: the parser, the lifter that makes triples of a tree, and the editor for mends."""
